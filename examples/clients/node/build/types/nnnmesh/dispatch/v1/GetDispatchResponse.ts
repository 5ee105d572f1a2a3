// Original file: ../../../protos/nnnmesh/dispatch/v1/service.proto

import type { Stage as _nnnmesh_dispatch_v1_Stage, Stage__Output as _nnnmesh_dispatch_v1_Stage__Output } from '../../../nnnmesh/dispatch/v1/Stage';
import type { AgentShare as _nnnmesh_dispatch_v1_AgentShare, AgentShare__Output as _nnnmesh_dispatch_v1_AgentShare__Output } from '../../../nnnmesh/dispatch/v1/AgentShare';
import type { DispatchRecord as _nnnmesh_dispatch_v1_DispatchRecord, DispatchRecord__Output as _nnnmesh_dispatch_v1_DispatchRecord__Output } from '../../../nnnmesh/dispatch/v1/DispatchRecord';

export interface GetDispatchResponse {
  'stage'?: (_nnnmesh_dispatch_v1_Stage | null);
  'share'?: (_nnnmesh_dispatch_v1_AgentShare | null);
  'record'?: (_nnnmesh_dispatch_v1_DispatchRecord | null);
  'part'?: "stage"|"share"|"record";
}

export interface GetDispatchResponse__Output {
  'stage'?: (_nnnmesh_dispatch_v1_Stage__Output | null);
  'share'?: (_nnnmesh_dispatch_v1_AgentShare__Output | null);
  'record'?: (_nnnmesh_dispatch_v1_DispatchRecord__Output | null);
  'part'?: "stage"|"share"|"record";
}
