"use strict";
// Original file: ../../../protos/nnnmesh/type/v1/annealing.proto
Object.defineProperty(exports, "__esModule", { value: true });
exports.CurvatureRule = void 0;
exports.CurvatureRule = {
    CURVATURE_RULE_UNSPECIFIED: 'CURVATURE_RULE_UNSPECIFIED',
    CURVATURE_RULE_LOCAL: 'CURVATURE_RULE_LOCAL',
    CURVATURE_RULE_PAPER: 'CURVATURE_RULE_PAPER',
    CURVATURE_RULE_GIVEN: 'CURVATURE_RULE_GIVEN',
};
