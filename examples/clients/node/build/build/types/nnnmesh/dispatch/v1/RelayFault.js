"use strict";
// Original file: ../../../protos/nnnmesh/dispatch/v1/fleet.proto
Object.defineProperty(exports, "__esModule", { value: true });
exports.RelayFault = void 0;
exports.RelayFault = {
    RELAY_FAULT_UNSPECIFIED: 'RELAY_FAULT_UNSPECIFIED',
    RELAY_FAULT_OFFLINE: 'RELAY_FAULT_OFFLINE',
    RELAY_FAULT_UNCONFIRMED: 'RELAY_FAULT_UNCONFIRMED',
    RELAY_FAULT_NO_DRAW: 'RELAY_FAULT_NO_DRAW',
};
