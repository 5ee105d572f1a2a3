// Original file: ../../../protos/nnnmesh/dispatch/v1/service.proto

import type { DeviceDetail as _nnnmesh_dispatch_v1_DeviceDetail, DeviceDetail__Output as _nnnmesh_dispatch_v1_DeviceDetail__Output } from '../../../nnnmesh/dispatch/v1/DeviceDetail';

export interface GetDispatchRequest {
  'id'?: (string);
  'deviceDetail'?: (_nnnmesh_dispatch_v1_DeviceDetail);
}

export interface GetDispatchRequest__Output {
  'id': (string);
  'deviceDetail': (_nnnmesh_dispatch_v1_DeviceDetail__Output);
}
