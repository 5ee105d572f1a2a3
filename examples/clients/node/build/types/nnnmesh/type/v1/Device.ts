// Original file: ../../../protos/nnnmesh/type/v1/device.proto

import type { DeviceMode as _nnnmesh_type_v1_DeviceMode, DeviceMode__Output as _nnnmesh_type_v1_DeviceMode__Output } from '../../../nnnmesh/type/v1/DeviceMode';
import type { Fallback as _nnnmesh_type_v1_Fallback, Fallback__Output as _nnnmesh_type_v1_Fallback__Output } from '../../../nnnmesh/type/v1/Fallback';

export interface Device {
  'id'?: (string);
  'powerKw'?: (number | string);
  'cost'?: (number | string);
  'baseCost'?: (number | string);
  'on'?: (boolean);
  'mode'?: (_nnnmesh_type_v1_DeviceMode);
  'fallback'?: (_nnnmesh_type_v1_Fallback);
  'minOnSeconds'?: (number | string);
  'minOffSeconds'?: (number | string);
  'switchCost'?: (number | string);
  'host'?: (string);
  'driver'?: (string);
  'topic'?: (string);
}

export interface Device__Output {
  'id': (string);
  'powerKw': (number);
  'cost': (number);
  'baseCost': (number);
  'on': (boolean);
  'mode': (_nnnmesh_type_v1_DeviceMode__Output);
  'fallback': (_nnnmesh_type_v1_Fallback__Output);
  'minOnSeconds': (number);
  'minOffSeconds': (number);
  'switchCost': (number);
  'host': (string);
  'driver': (string);
  'topic': (string);
}
