// Original file: ../../../protos/nnnmesh/dispatch/v1/dispatch.proto

import type { Method as _nnnmesh_type_v1_Method, Method__Output as _nnnmesh_type_v1_Method__Output } from '../../../nnnmesh/type/v1/Method';
import type { AnnealingOptions as _nnnmesh_type_v1_AnnealingOptions, AnnealingOptions__Output as _nnnmesh_type_v1_AnnealingOptions__Output } from '../../../nnnmesh/type/v1/AnnealingOptions';
import type { Long } from '@grpc/proto-loader';

export interface DispatchSettings {
  'targetKw'?: (number | string);
  'gamma'?: (number | string);
  'method'?: (_nnnmesh_type_v1_Method);
  'seed'?: (number | string | Long);
  'annealing'?: (_nnnmesh_type_v1_AnnealingOptions | null);
  'skipPolish'?: (boolean);
  'dryRun'?: (boolean);
  'deadlineSeconds'?: (number | string);
  '_targetKw'?: "targetKw";
  '_gamma'?: "gamma";
  '_deadlineSeconds'?: "deadlineSeconds";
}

export interface DispatchSettings__Output {
  'targetKw'?: (number);
  'gamma'?: (number);
  'method': (_nnnmesh_type_v1_Method__Output);
  'seed': (string);
  'annealing': (_nnnmesh_type_v1_AnnealingOptions__Output | null);
  'skipPolish': (boolean);
  'dryRun': (boolean);
  'deadlineSeconds'?: (number);
  '_targetKw'?: "targetKw";
  '_gamma'?: "gamma";
  '_deadlineSeconds'?: "deadlineSeconds";
}
