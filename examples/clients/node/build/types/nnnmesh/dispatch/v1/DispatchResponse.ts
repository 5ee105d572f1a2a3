// Original file: ../../../protos/nnnmesh/dispatch/v1/service.proto

import type { DispatchRecord as _nnnmesh_dispatch_v1_DispatchRecord, DispatchRecord__Output as _nnnmesh_dispatch_v1_DispatchRecord__Output } from '../../../nnnmesh/dispatch/v1/DispatchRecord';
import type { Stage as _nnnmesh_dispatch_v1_Stage, Stage__Output as _nnnmesh_dispatch_v1_Stage__Output } from '../../../nnnmesh/dispatch/v1/Stage';
import type { AgentShare as _nnnmesh_dispatch_v1_AgentShare, AgentShare__Output as _nnnmesh_dispatch_v1_AgentShare__Output } from '../../../nnnmesh/dispatch/v1/AgentShare';

export interface DispatchResponse {
  'accepted'?: (_nnnmesh_dispatch_v1_DispatchRecord | null);
  'stage'?: (_nnnmesh_dispatch_v1_Stage | null);
  'share'?: (_nnnmesh_dispatch_v1_AgentShare | null);
  'result'?: (_nnnmesh_dispatch_v1_DispatchRecord | null);
  'part'?: "accepted"|"stage"|"share"|"result";
}

export interface DispatchResponse__Output {
  'accepted'?: (_nnnmesh_dispatch_v1_DispatchRecord__Output | null);
  'stage'?: (_nnnmesh_dispatch_v1_Stage__Output | null);
  'share'?: (_nnnmesh_dispatch_v1_AgentShare__Output | null);
  'result'?: (_nnnmesh_dispatch_v1_DispatchRecord__Output | null);
  'part'?: "accepted"|"stage"|"share"|"result";
}
