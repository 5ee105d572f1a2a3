// Original file: ../../../protos/nnnmesh/dispatch/v1/service.proto

import type { DeviceMode as _nnnmesh_type_v1_DeviceMode, DeviceMode__Output as _nnnmesh_type_v1_DeviceMode__Output } from '../../../nnnmesh/type/v1/DeviceMode';

export interface OverrideDeviceRequest {
  'id'?: (string);
  'mode'?: (_nnnmesh_type_v1_DeviceMode);
  'durationSeconds'?: (number | string);
  '_durationSeconds'?: "durationSeconds";
}

export interface OverrideDeviceRequest__Output {
  'id': (string);
  'mode': (_nnnmesh_type_v1_DeviceMode__Output);
  'durationSeconds'?: (number);
  '_durationSeconds'?: "durationSeconds";
}
