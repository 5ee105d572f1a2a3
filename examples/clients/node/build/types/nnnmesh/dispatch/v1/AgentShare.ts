// Original file: ../../../protos/nnnmesh/dispatch/v1/dispatch.proto

import type { ShareState as _nnnmesh_dispatch_v1_ShareState, ShareState__Output as _nnnmesh_dispatch_v1_ShareState__Output } from '../../../nnnmesh/dispatch/v1/ShareState';
import type { MissingDevice as _nnnmesh_dispatch_v1_MissingDevice, MissingDevice__Output as _nnnmesh_dispatch_v1_MissingDevice__Output } from '../../../nnnmesh/dispatch/v1/MissingDevice';

export interface AgentShare {
  'agent'?: (string);
  'state'?: (_nnnmesh_dispatch_v1_ShareState);
  'reason'?: (string);
  'on'?: (string)[];
  'off'?: (string)[];
  'held'?: (string)[];
  'missing'?: (_nnnmesh_dispatch_v1_MissingDevice)[];
}

export interface AgentShare__Output {
  'agent': (string);
  'state': (_nnnmesh_dispatch_v1_ShareState__Output);
  'reason': (string);
  'on': (string)[];
  'off': (string)[];
  'held': (string)[];
  'missing': (_nnnmesh_dispatch_v1_MissingDevice__Output)[];
}
