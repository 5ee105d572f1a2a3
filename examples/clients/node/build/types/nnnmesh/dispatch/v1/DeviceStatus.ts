// Original file: ../../../protos/nnnmesh/dispatch/v1/fleet.proto

import type { DeviceMode as _nnnmesh_type_v1_DeviceMode, DeviceMode__Output as _nnnmesh_type_v1_DeviceMode__Output } from '../../../nnnmesh/type/v1/DeviceMode';
import type { Timestamp as _google_protobuf_Timestamp, Timestamp__Output as _google_protobuf_Timestamp__Output } from '../../../google/protobuf/Timestamp';
import type { Fallback as _nnnmesh_type_v1_Fallback, Fallback__Output as _nnnmesh_type_v1_Fallback__Output } from '../../../nnnmesh/type/v1/Fallback';
import type { RelayFault as _nnnmesh_dispatch_v1_RelayFault, RelayFault__Output as _nnnmesh_dispatch_v1_RelayFault__Output } from '../../../nnnmesh/dispatch/v1/RelayFault';

export interface DeviceStatus {
  'id'?: (string);
  'agent'?: (string);
  'powerKw'?: (number | string);
  'on'?: (boolean);
  'mode'?: (_nnnmesh_type_v1_DeviceMode);
  'overrideEndTime'?: (_google_protobuf_Timestamp | null);
  'fallback'?: (_nnnmesh_type_v1_Fallback);
  'locked'?: (boolean);
  'unavailable'?: (boolean);
  'missing'?: (boolean);
  'confirmedOn'?: (boolean);
  'measuredPowerKw'?: (number | string);
  'relayFault'?: (_nnnmesh_dispatch_v1_RelayFault);
  '_confirmedOn'?: "confirmedOn";
  '_measuredPowerKw'?: "measuredPowerKw";
}

export interface DeviceStatus__Output {
  'id': (string);
  'agent': (string);
  'powerKw': (number);
  'on': (boolean);
  'mode': (_nnnmesh_type_v1_DeviceMode__Output);
  'overrideEndTime': (_google_protobuf_Timestamp__Output | null);
  'fallback': (_nnnmesh_type_v1_Fallback__Output);
  'locked': (boolean);
  'unavailable': (boolean);
  'missing': (boolean);
  'confirmedOn'?: (boolean);
  'measuredPowerKw'?: (number);
  'relayFault': (_nnnmesh_dispatch_v1_RelayFault__Output);
  '_confirmedOn'?: "confirmedOn";
  '_measuredPowerKw'?: "measuredPowerKw";
}
