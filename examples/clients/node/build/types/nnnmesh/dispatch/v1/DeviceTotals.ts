// Original file: ../../../protos/nnnmesh/dispatch/v1/fleet.proto


export interface DeviceTotals {
  'count'?: (number);
  'onCount'?: (number);
  'lockedCount'?: (number);
  'overriddenCount'?: (number);
  'unavailableCount'?: (number);
  'relayFaultCount'?: (number);
  'missingCount'?: (number);
  'commandedPowerKw'?: (number | string);
  'confirmedPowerKw'?: (number | string);
  'measuredPowerKw'?: (number | string);
  'assumedPowerKw'?: (number | string);
  'roomUpKw'?: (number | string);
  'roomDownKw'?: (number | string);
  '_measuredPowerKw'?: "measuredPowerKw";
}

export interface DeviceTotals__Output {
  'count': (number);
  'onCount': (number);
  'lockedCount': (number);
  'overriddenCount': (number);
  'unavailableCount': (number);
  'relayFaultCount': (number);
  'missingCount': (number);
  'commandedPowerKw': (number);
  'confirmedPowerKw': (number);
  'measuredPowerKw'?: (number);
  'assumedPowerKw': (number);
  'roomUpKw': (number);
  'roomDownKw': (number);
  '_measuredPowerKw'?: "measuredPowerKw";
}
