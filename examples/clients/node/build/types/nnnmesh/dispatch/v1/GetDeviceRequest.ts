// Original file: ../../../protos/nnnmesh/dispatch/v1/service.proto


export interface GetDeviceRequest {
  'id'?: (string);
}

export interface GetDeviceRequest__Output {
  'id': (string);
}
