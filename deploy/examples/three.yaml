slotLength: 500ms
budget: 1
sources:
  - {id: boiler, cost: x^2}
  - {id: pump, cost: 4*x}
  - {id: meter, cost: x}
