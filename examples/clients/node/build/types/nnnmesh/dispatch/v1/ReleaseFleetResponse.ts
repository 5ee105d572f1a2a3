// Original file: ../../../protos/nnnmesh/dispatch/v1/service.proto


export interface ReleaseFleetResponse {
  'agentCount'?: (number);
  'missingAgentCount'?: (number);
  'staggerSeconds'?: (number | string);
}

export interface ReleaseFleetResponse__Output {
  'agentCount': (number);
  'missingAgentCount': (number);
  'staggerSeconds': (number);
}
