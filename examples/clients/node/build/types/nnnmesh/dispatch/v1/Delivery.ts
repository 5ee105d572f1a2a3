// Original file: ../../../protos/nnnmesh/dispatch/v1/dispatch.proto


export interface Delivery {
  'deviceCount'?: (number);
  'onCount'?: (number);
  'switchCount'?: (number);
  'commandedPowerKw'?: (number | string);
  'acknowledgedPowerKw'?: (number | string);
  'unacknowledgedCount'?: (number);
  'missingCount'?: (number);
  'assumedPowerKw'?: (number | string);
  'isolatedAgentCount'?: (number);
}

export interface Delivery__Output {
  'deviceCount': (number);
  'onCount': (number);
  'switchCount': (number);
  'commandedPowerKw': (number);
  'acknowledgedPowerKw': (number);
  'unacknowledgedCount': (number);
  'missingCount': (number);
  'assumedPowerKw': (number);
  'isolatedAgentCount': (number);
}
