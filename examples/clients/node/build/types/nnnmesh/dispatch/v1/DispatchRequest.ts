// Original file: ../../../protos/nnnmesh/dispatch/v1/service.proto

import type { DispatchSettings as _nnnmesh_dispatch_v1_DispatchSettings, DispatchSettings__Output as _nnnmesh_dispatch_v1_DispatchSettings__Output } from '../../../nnnmesh/dispatch/v1/DispatchSettings';
import type { DeviceDetail as _nnnmesh_dispatch_v1_DeviceDetail, DeviceDetail__Output as _nnnmesh_dispatch_v1_DeviceDetail__Output } from '../../../nnnmesh/dispatch/v1/DeviceDetail';

export interface DispatchRequest {
  'settings'?: (_nnnmesh_dispatch_v1_DispatchSettings | null);
  'requestId'?: (string);
  'deviceDetail'?: (_nnnmesh_dispatch_v1_DeviceDetail);
}

export interface DispatchRequest__Output {
  'settings': (_nnnmesh_dispatch_v1_DispatchSettings__Output | null);
  'requestId': (string);
  'deviceDetail': (_nnnmesh_dispatch_v1_DeviceDetail__Output);
}
