// Original file: ../../../protos/nnnmesh/dispatch/v1/service.proto


export interface CancelDispatchRequest {
  'id'?: (string);
}

export interface CancelDispatchRequest__Output {
  'id': (string);
}
