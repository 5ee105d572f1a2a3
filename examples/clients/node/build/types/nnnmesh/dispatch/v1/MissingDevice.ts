// Original file: ../../../protos/nnnmesh/dispatch/v1/dispatch.proto


export interface MissingDevice {
  'id'?: (string);
  'assumedPowerKw'?: (number | string);
}

export interface MissingDevice__Output {
  'id': (string);
  'assumedPowerKw': (number);
}
