// Original file: ../../../protos/nnnmesh/type/v1/device.proto

export const DeviceMode = {
  DEVICE_MODE_UNSPECIFIED: 'DEVICE_MODE_UNSPECIFIED',
  DEVICE_MODE_AUTO: 'DEVICE_MODE_AUTO',
  DEVICE_MODE_ON: 'DEVICE_MODE_ON',
  DEVICE_MODE_OFF: 'DEVICE_MODE_OFF',
} as const;

export type DeviceMode =
  | 'DEVICE_MODE_UNSPECIFIED'
  | 0
  | 'DEVICE_MODE_AUTO'
  | 1
  | 'DEVICE_MODE_ON'
  | 2
  | 'DEVICE_MODE_OFF'
  | 3

export type DeviceMode__Output = typeof DeviceMode[keyof typeof DeviceMode]
