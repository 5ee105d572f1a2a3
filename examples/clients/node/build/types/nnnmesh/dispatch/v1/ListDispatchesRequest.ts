// Original file: ../../../protos/nnnmesh/dispatch/v1/service.proto


export interface ListDispatchesRequest {
  'pageSize'?: (number);
  'pageToken'?: (string);
}

export interface ListDispatchesRequest__Output {
  'pageSize': (number);
  'pageToken': (string);
}
