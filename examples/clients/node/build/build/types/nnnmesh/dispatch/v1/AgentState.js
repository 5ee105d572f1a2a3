"use strict";
// Original file: ../../../protos/nnnmesh/dispatch/v1/fleet.proto
Object.defineProperty(exports, "__esModule", { value: true });
exports.AgentState = void 0;
exports.AgentState = {
    AGENT_STATE_UNSPECIFIED: 'AGENT_STATE_UNSPECIFIED',
    AGENT_STATE_LIVE: 'AGENT_STATE_LIVE',
    AGENT_STATE_MISSING: 'AGENT_STATE_MISSING',
    AGENT_STATE_ISOLATED: 'AGENT_STATE_ISOLATED',
};
