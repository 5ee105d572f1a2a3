// Original file: ../../../protos/nnnmesh/dispatch/v1/service.proto


export interface ForgetAgentResponse {
  'deviceCount'?: (number);
}

export interface ForgetAgentResponse__Output {
  'deviceCount': (number);
}
