"use strict";
// Original file: ../../../protos/nnnmesh/type/v1/annealing.proto
Object.defineProperty(exports, "__esModule", { value: true });
exports.Cooling = void 0;
exports.Cooling = {
    COOLING_UNSPECIFIED: 'COOLING_UNSPECIFIED',
    COOLING_LOWER_TEMPERATURE: 'COOLING_LOWER_TEMPERATURE',
    COOLING_RAISE_TAU: 'COOLING_RAISE_TAU',
};
