// Original file: ../../../protos/nnnmesh/dispatch/v1/dispatch.proto

export const DeviceDetail = {
  DEVICE_DETAIL_UNSPECIFIED: 'DEVICE_DETAIL_UNSPECIFIED',
  DEVICE_DETAIL_NONE: 'DEVICE_DETAIL_NONE',
  DEVICE_DETAIL_SWITCHED: 'DEVICE_DETAIL_SWITCHED',
  DEVICE_DETAIL_ALL: 'DEVICE_DETAIL_ALL',
} as const;

export type DeviceDetail =
  | 'DEVICE_DETAIL_UNSPECIFIED'
  | 0
  | 'DEVICE_DETAIL_NONE'
  | 1
  | 'DEVICE_DETAIL_SWITCHED'
  | 2
  | 'DEVICE_DETAIL_ALL'
  | 3

export type DeviceDetail__Output = typeof DeviceDetail[keyof typeof DeviceDetail]
