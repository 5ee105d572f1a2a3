// Original file: ../../../protos/nnnmesh/dispatch/v1/service.proto

import type { AgentShare as _nnnmesh_dispatch_v1_AgentShare, AgentShare__Output as _nnnmesh_dispatch_v1_AgentShare__Output } from '../../../nnnmesh/dispatch/v1/AgentShare';
import type { DispatchRecord as _nnnmesh_dispatch_v1_DispatchRecord, DispatchRecord__Output as _nnnmesh_dispatch_v1_DispatchRecord__Output } from '../../../nnnmesh/dispatch/v1/DispatchRecord';
import type { Long } from '@grpc/proto-loader';

export interface TrackResponse {
  'step'?: (number | string | Long);
  'share'?: (_nnnmesh_dispatch_v1_AgentShare | null);
  'result'?: (_nnnmesh_dispatch_v1_DispatchRecord | null);
  'part'?: "share"|"result";
}

export interface TrackResponse__Output {
  'step': (string);
  'share'?: (_nnnmesh_dispatch_v1_AgentShare__Output | null);
  'result'?: (_nnnmesh_dispatch_v1_DispatchRecord__Output | null);
  'part'?: "share"|"result";
}
