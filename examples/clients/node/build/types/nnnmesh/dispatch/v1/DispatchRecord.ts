// Original file: ../../../protos/nnnmesh/dispatch/v1/dispatch.proto

import type { DispatchState as _nnnmesh_dispatch_v1_DispatchState, DispatchState__Output as _nnnmesh_dispatch_v1_DispatchState__Output } from '../../../nnnmesh/dispatch/v1/DispatchState';
import type { DispatchSettings as _nnnmesh_dispatch_v1_DispatchSettings, DispatchSettings__Output as _nnnmesh_dispatch_v1_DispatchSettings__Output } from '../../../nnnmesh/dispatch/v1/DispatchSettings';
import type { Timestamp as _google_protobuf_Timestamp, Timestamp__Output as _google_protobuf_Timestamp__Output } from '../../../google/protobuf/Timestamp';
import type { Outcome as _nnnmesh_type_v1_Outcome, Outcome__Output as _nnnmesh_type_v1_Outcome__Output } from '../../../nnnmesh/type/v1/Outcome';
import type { MeshEffort as _nnnmesh_dispatch_v1_MeshEffort, MeshEffort__Output as _nnnmesh_dispatch_v1_MeshEffort__Output } from '../../../nnnmesh/dispatch/v1/MeshEffort';
import type { Delivery as _nnnmesh_dispatch_v1_Delivery, Delivery__Output as _nnnmesh_dispatch_v1_Delivery__Output } from '../../../nnnmesh/dispatch/v1/Delivery';

export interface DispatchRecord {
  'id'?: (string);
  'requestId'?: (string);
  'state'?: (_nnnmesh_dispatch_v1_DispatchState);
  'reason'?: (string);
  'settings'?: (_nnnmesh_dispatch_v1_DispatchSettings | null);
  'caller'?: (string);
  'traceId'?: (string);
  'createTime'?: (_google_protobuf_Timestamp | null);
  'endTime'?: (_google_protobuf_Timestamp | null);
  'outcome'?: (_nnnmesh_type_v1_Outcome | null);
  'effort'?: (_nnnmesh_dispatch_v1_MeshEffort | null);
  'delivery'?: (_nnnmesh_dispatch_v1_Delivery | null);
}

export interface DispatchRecord__Output {
  'id': (string);
  'requestId': (string);
  'state': (_nnnmesh_dispatch_v1_DispatchState__Output);
  'reason': (string);
  'settings': (_nnnmesh_dispatch_v1_DispatchSettings__Output | null);
  'caller': (string);
  'traceId': (string);
  'createTime': (_google_protobuf_Timestamp__Output | null);
  'endTime': (_google_protobuf_Timestamp__Output | null);
  'outcome': (_nnnmesh_type_v1_Outcome__Output | null);
  'effort': (_nnnmesh_dispatch_v1_MeshEffort__Output | null);
  'delivery': (_nnnmesh_dispatch_v1_Delivery__Output | null);
}
