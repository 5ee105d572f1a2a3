// Original file: ../../../protos/nnnmesh/dispatch/v1/fleet.proto

export const AgentState = {
  AGENT_STATE_UNSPECIFIED: 'AGENT_STATE_UNSPECIFIED',
  AGENT_STATE_LIVE: 'AGENT_STATE_LIVE',
  AGENT_STATE_MISSING: 'AGENT_STATE_MISSING',
  AGENT_STATE_ISOLATED: 'AGENT_STATE_ISOLATED',
} as const;

export type AgentState =
  | 'AGENT_STATE_UNSPECIFIED'
  | 0
  | 'AGENT_STATE_LIVE'
  | 1
  | 'AGENT_STATE_MISSING'
  | 2
  | 'AGENT_STATE_ISOLATED'
  | 3

export type AgentState__Output = typeof AgentState[keyof typeof AgentState]
