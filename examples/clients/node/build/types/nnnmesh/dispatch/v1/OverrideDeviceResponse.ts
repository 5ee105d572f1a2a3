// Original file: ../../../protos/nnnmesh/dispatch/v1/service.proto

import type { DeviceStatus as _nnnmesh_dispatch_v1_DeviceStatus, DeviceStatus__Output as _nnnmesh_dispatch_v1_DeviceStatus__Output } from '../../../nnnmesh/dispatch/v1/DeviceStatus';

export interface OverrideDeviceResponse {
  'device'?: (_nnnmesh_dispatch_v1_DeviceStatus | null);
}

export interface OverrideDeviceResponse__Output {
  'device': (_nnnmesh_dispatch_v1_DeviceStatus__Output | null);
}
