"""A pymodbus server whose unit 17 holds known values. Usage: tcp PORT | rtu+tcp PORT | rtu PATH"""

import struct
import sys

from pymodbus.datastore import ModbusSequentialDataBlock, ModbusServerContext, ModbusSlaveContext
from pymodbus.payload import BinaryPayloadBuilder
from pymodbus.server import StartSerialServer, StartTcpServer
from pymodbus.transaction import ModbusRtuFramer, ModbusSocketFramer

# Each order of words and bytes has a block of 30 registers, which pymodbus's own encoder fills.
registers = []
for words in "><":
    for order in "><":
        block = BinaryPayloadBuilder(byteorder=order, wordorder=words)
        block.add_16bit_uint(0xFE01)
        block.add_16bit_int(-12345)
        block.add_32bit_uint(0xFEDC0123)
        block.add_32bit_int(-123456789)
        block.add_64bit_uint(0xFEDCBA9876543210)
        block.add_64bit_int(-1234567890123456789)
        block.add_32bit_float(230.5)
        block.add_64bit_float(-0.000123456789)
        registers += block.to_registers()
        registers += struct.unpack(order + "10H", b"Freshet 17".ljust(20, b"\0"))

bits = [number % 3 == 0 for number in range(20)]
unit = ModbusSlaveContext(
    hr=ModbusSequentialDataBlock(0, registers),
    ir=ModbusSequentialDataBlock(0, [7] + registers),
    co=ModbusSequentialDataBlock(0, bits),
    di=ModbusSequentialDataBlock(0, [not bit for bit in bits]),
    zero_mode=True,
)
context = ModbusServerContext(slaves={17: unit}, single=False)
scheme, place = sys.argv[1:]
if scheme == "rtu":
    StartSerialServer(context=context, framer=ModbusRtuFramer, port=place, baudrate=9600)
else:
    framer = ModbusSocketFramer if scheme == "tcp" else ModbusRtuFramer
    StartTcpServer(context=context, framer=framer, address=("127.0.0.1", int(place)))
