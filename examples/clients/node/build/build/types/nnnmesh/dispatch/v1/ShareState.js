"use strict";
// Original file: ../../../protos/nnnmesh/dispatch/v1/dispatch.proto
Object.defineProperty(exports, "__esModule", { value: true });
exports.ShareState = void 0;
exports.ShareState = {
    SHARE_STATE_UNSPECIFIED: 'SHARE_STATE_UNSPECIFIED',
    SHARE_STATE_PROPOSED: 'SHARE_STATE_PROPOSED',
    SHARE_STATE_COMMANDED: 'SHARE_STATE_COMMANDED',
    SHARE_STATE_ACKNOWLEDGED: 'SHARE_STATE_ACKNOWLEDGED',
    SHARE_STATE_NOT_APPLIED: 'SHARE_STATE_NOT_APPLIED',
    SHARE_STATE_MISSING: 'SHARE_STATE_MISSING',
    SHARE_STATE_ISOLATED: 'SHARE_STATE_ISOLATED',
};
