// Original file: ../../../protos/nnnmesh/dispatch/v1/service.proto

import type { DeviceStatus as _nnnmesh_dispatch_v1_DeviceStatus, DeviceStatus__Output as _nnnmesh_dispatch_v1_DeviceStatus__Output } from '../../../nnnmesh/dispatch/v1/DeviceStatus';

export interface ListDevicesResponse {
  'devices'?: (_nnnmesh_dispatch_v1_DeviceStatus)[];
  'nextPageToken'?: (string);
  'totalSize'?: (number);
}

export interface ListDevicesResponse__Output {
  'devices': (_nnnmesh_dispatch_v1_DeviceStatus__Output)[];
  'nextPageToken': (string);
  'totalSize': (number);
}
