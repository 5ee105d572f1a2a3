"use strict";
// Original file: ../../../protos/nnnmesh/type/v1/method.proto
Object.defineProperty(exports, "__esModule", { value: true });
exports.Method = void 0;
exports.Method = {
    METHOD_UNSPECIFIED: 'METHOD_UNSPECIFIED',
    METHOD_EXACT: 'METHOD_EXACT',
    METHOD_BRUTE_FORCE: 'METHOD_BRUTE_FORCE',
    METHOD_GREEDY: 'METHOD_GREEDY',
    METHOD_SDP: 'METHOD_SDP',
    METHOD_HNN: 'METHOD_HNN',
    METHOD_NNN_C: 'METHOD_NNN_C',
    METHOD_NNN_C_DA: 'METHOD_NNN_C_DA',
    METHOD_NNN_D: 'METHOD_NNN_D',
    METHOD_NNN_D_DA: 'METHOD_NNN_D_DA',
    METHOD_NNN_D_FAST: 'METHOD_NNN_D_FAST',
};
