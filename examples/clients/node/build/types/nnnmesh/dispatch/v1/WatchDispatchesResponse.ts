// Original file: ../../../protos/nnnmesh/dispatch/v1/service.proto

import type { DispatchRecord as _nnnmesh_dispatch_v1_DispatchRecord, DispatchRecord__Output as _nnnmesh_dispatch_v1_DispatchRecord__Output } from '../../../nnnmesh/dispatch/v1/DispatchRecord';
import type { Stage as _nnnmesh_dispatch_v1_Stage, Stage__Output as _nnnmesh_dispatch_v1_Stage__Output } from '../../../nnnmesh/dispatch/v1/Stage';

export interface WatchDispatchesResponse {
  'id'?: (string);
  'record'?: (_nnnmesh_dispatch_v1_DispatchRecord | null);
  'stage'?: (_nnnmesh_dispatch_v1_Stage | null);
  'news'?: "record"|"stage";
}

export interface WatchDispatchesResponse__Output {
  'id': (string);
  'record'?: (_nnnmesh_dispatch_v1_DispatchRecord__Output | null);
  'stage'?: (_nnnmesh_dispatch_v1_Stage__Output | null);
  'news'?: "record"|"stage";
}
