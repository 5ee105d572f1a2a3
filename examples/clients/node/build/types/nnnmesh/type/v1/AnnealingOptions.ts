// Original file: ../../../protos/nnnmesh/type/v1/annealing.proto

import type { Cooling as _nnnmesh_type_v1_Cooling, Cooling__Output as _nnnmesh_type_v1_Cooling__Output } from '../../../nnnmesh/type/v1/Cooling';
import type { CurvatureRule as _nnnmesh_type_v1_CurvatureRule, CurvatureRule__Output as _nnnmesh_type_v1_CurvatureRule__Output } from '../../../nnnmesh/type/v1/CurvatureRule';

export interface AnnealingOptions {
  't0'?: (number | string);
  'tau0'?: (number | string);
  'beta'?: (number | string);
  'stages'?: (number);
  'm'?: (number | string);
  'alpha'?: (number | string);
  'cooling'?: (_nnnmesh_type_v1_Cooling);
  'curvatureRule'?: (_nnnmesh_type_v1_CurvatureRule);
  'curvatures'?: (number | string)[];
  'printedPenalty'?: (boolean);
  'startRadius'?: (number | string);
  'jitter'?: (number | string);
  '_t0'?: "t0";
  '_tau0'?: "tau0";
  '_beta'?: "beta";
  '_stages'?: "stages";
  '_m'?: "m";
  '_alpha'?: "alpha";
  '_startRadius'?: "startRadius";
  '_jitter'?: "jitter";
}

export interface AnnealingOptions__Output {
  't0'?: (number);
  'tau0'?: (number);
  'beta'?: (number);
  'stages'?: (number);
  'm'?: (number);
  'alpha'?: (number);
  'cooling': (_nnnmesh_type_v1_Cooling__Output);
  'curvatureRule': (_nnnmesh_type_v1_CurvatureRule__Output);
  'curvatures': (number)[];
  'printedPenalty': (boolean);
  'startRadius'?: (number);
  'jitter'?: (number);
  '_t0'?: "t0";
  '_tau0'?: "tau0";
  '_beta'?: "beta";
  '_stages'?: "stages";
  '_m'?: "m";
  '_alpha'?: "alpha";
  '_startRadius'?: "startRadius";
  '_jitter'?: "jitter";
}
