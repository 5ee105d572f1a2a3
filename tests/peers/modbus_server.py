"""Serves units 1 and 2 with pymodbus, on the loopback port that the argument names.

Each line of standard input is a JSON command, and gets one line of JSON in reply.
Units have the addresses 0 to 99. Any other unit is silent.
"""

import asyncio
import json
import logging
import sys
from typing import Any

from pymodbus.datastore import ModbusSequentialDataBlock, ModbusServerContext, ModbusSlaveContext
from pymodbus.server.async_io import ModbusTcpServer

READ_FUNCTIONS = {"coil": 1, "holding": 3, "input": 4}
writes: list[str] = []


def make_unit(number: int) -> Any:
    blocks = {name: ModbusSequentialDataBlock(0, [0] * 100) for name in ("di", "co", "hr", "ir")}
    unit = ModbusSlaveContext(zero_mode=True, **blocks)
    store = unit.setValues

    def note_write(function: int, address: int, values: list[int]) -> None:
        if function not in READ_FUNCTIONS.values():
            writes.append(f"unit {number} function {function} at {address}: {int(values[0])}")
        store(function, address, values)

    unit.setValues = note_write
    return unit


async def serve(port: int) -> None:
    units = {number: make_unit(number) for number in (1, 2)}
    context = ModbusServerContext(slaves=units, single=False)
    server = ModbusTcpServer(context, address=("127.0.0.1", port), allow_reuse_address=True, ignore_missing_slaves=True)
    serving = None
    while line := await asyncio.to_thread(sys.stdin.readline):
        command = json.loads(line)
        if command["action"] == "serve":
            serving = serving or asyncio.create_task(server.serve_forever())
            await server.serving
        unit = units[command["unit"]]
        function = READ_FUNCTIONS[command["table"]]
        if command["action"] == "set":
            unit.setValues(function, command["address"], command["values"])
        value = int(unit.getValues(function, command["address"], 1)[0])
        print(json.dumps({"value": value, "writes": writes, "connections": len(server.active_connections)}), flush=True)


logging.disable(logging.ERROR)
asyncio.run(serve(int(sys.argv[1])))
