// Original file: ../../../protos/nnnmesh/dispatch/v1/fleet.proto

import type { DeviceTotals as _nnnmesh_dispatch_v1_DeviceTotals, DeviceTotals__Output as _nnnmesh_dispatch_v1_DeviceTotals__Output } from '../../../nnnmesh/dispatch/v1/DeviceTotals';
import type { DispatchRecord as _nnnmesh_dispatch_v1_DispatchRecord, DispatchRecord__Output as _nnnmesh_dispatch_v1_DispatchRecord__Output } from '../../../nnnmesh/dispatch/v1/DispatchRecord';
import type { SignalScale as _nnnmesh_dispatch_v1_SignalScale, SignalScale__Output as _nnnmesh_dispatch_v1_SignalScale__Output } from '../../../nnnmesh/dispatch/v1/SignalScale';
import type { Long } from '@grpc/proto-loader';

export interface MeshStatus {
  'epoch'?: (number | string | Long);
  'ready'?: (boolean);
  'agentCount'?: (number);
  'liveAgentCount'?: (number);
  'isolatedAgentCount'?: (number);
  'devices'?: (_nnnmesh_dispatch_v1_DeviceTotals | null);
  'openDispatchCount'?: (number);
  'lastDispatch'?: (_nnnmesh_dispatch_v1_DispatchRecord | null);
  'underCommand'?: (boolean);
  'historyFault'?: (string);
  'version'?: (string);
  'lateStepCount'?: (number);
  'signalScale'?: (_nnnmesh_dispatch_v1_SignalScale | null);
}

export interface MeshStatus__Output {
  'epoch': (string);
  'ready': (boolean);
  'agentCount': (number);
  'liveAgentCount': (number);
  'isolatedAgentCount': (number);
  'devices': (_nnnmesh_dispatch_v1_DeviceTotals__Output | null);
  'openDispatchCount': (number);
  'lastDispatch': (_nnnmesh_dispatch_v1_DispatchRecord__Output | null);
  'underCommand': (boolean);
  'historyFault': (string);
  'version': (string);
  'lateStepCount': (number);
  'signalScale': (_nnnmesh_dispatch_v1_SignalScale__Output | null);
}
