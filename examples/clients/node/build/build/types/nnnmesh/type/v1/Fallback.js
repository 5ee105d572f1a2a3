"use strict";
// Original file: ../../../protos/nnnmesh/type/v1/device.proto
Object.defineProperty(exports, "__esModule", { value: true });
exports.Fallback = void 0;
exports.Fallback = {
    FALLBACK_UNSPECIFIED: 'FALLBACK_UNSPECIFIED',
    FALLBACK_HOLD: 'FALLBACK_HOLD',
    FALLBACK_ON: 'FALLBACK_ON',
    FALLBACK_OFF: 'FALLBACK_OFF',
};
