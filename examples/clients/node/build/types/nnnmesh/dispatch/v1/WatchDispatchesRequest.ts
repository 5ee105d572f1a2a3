// Original file: ../../../protos/nnnmesh/dispatch/v1/service.proto


export interface WatchDispatchesRequest {
  'id'?: (string);
}

export interface WatchDispatchesRequest__Output {
  'id': (string);
}
