// Original file: ../../../protos/nnnmesh/dispatch/v1/fleet.proto

import type { AgentState as _nnnmesh_dispatch_v1_AgentState, AgentState__Output as _nnnmesh_dispatch_v1_AgentState__Output } from '../../../nnnmesh/dispatch/v1/AgentState';
import type { DeviceTotals as _nnnmesh_dispatch_v1_DeviceTotals, DeviceTotals__Output as _nnnmesh_dispatch_v1_DeviceTotals__Output } from '../../../nnnmesh/dispatch/v1/DeviceTotals';

export interface AgentStatus {
  'name'?: (string);
  'address'?: (string);
  'state'?: (_nnnmesh_dispatch_v1_AgentState);
  'reason'?: (string);
  'neighbours'?: (string)[];
  'devices'?: (_nnnmesh_dispatch_v1_DeviceTotals | null);
}

export interface AgentStatus__Output {
  'name': (string);
  'address': (string);
  'state': (_nnnmesh_dispatch_v1_AgentState__Output);
  'reason': (string);
  'neighbours': (string)[];
  'devices': (_nnnmesh_dispatch_v1_DeviceTotals__Output | null);
}
