// Original file: ../../../protos/nnnmesh/dispatch/v1/service.proto


export interface ForgetAgentRequest {
  'name'?: (string);
}

export interface ForgetAgentRequest__Output {
  'name': (string);
}
