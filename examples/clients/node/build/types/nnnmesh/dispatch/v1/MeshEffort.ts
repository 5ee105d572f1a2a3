// Original file: ../../../protos/nnnmesh/dispatch/v1/dispatch.proto

import type { Long } from '@grpc/proto-loader';

export interface MeshEffort {
  'hosts'?: (number);
  'rounds'?: (number);
  'sweeps'?: (number);
  'messages'?: (number | string | Long);
  'bytes'?: (number | string | Long);
  'costBeforePolish'?: (number | string);
  'attempts'?: (number);
}

export interface MeshEffort__Output {
  'hosts': (number);
  'rounds': (number);
  'sweeps': (number);
  'messages': (string);
  'bytes': (string);
  'costBeforePolish': (number);
  'attempts': (number);
}
