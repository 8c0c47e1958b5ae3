slotLength: 100ms
budget: 10                      # so a unit of budget is 10 ms of the line
pollTimeout: 4s
devices:
  meter:
    modbus:
      table: input
      values:
        volts: {at: 0, type: float32}
        energy: {at: 2, type: uint32, words: little, scale: 0.01}
sources:
  - {id: mains, device: meter, address: 1, cost: 9*t}
  - {id: flat, device: meter, address: 2, count: 9, cost: t}   # units 2 to 10
