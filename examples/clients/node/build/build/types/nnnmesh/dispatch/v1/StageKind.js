"use strict";
// Original file: ../../../protos/nnnmesh/dispatch/v1/dispatch.proto
Object.defineProperty(exports, "__esModule", { value: true });
exports.StageKind = void 0;
exports.StageKind = {
    STAGE_KIND_UNSPECIFIED: 'STAGE_KIND_UNSPECIFIED',
    STAGE_KIND_SURVEY: 'STAGE_KIND_SURVEY',
    STAGE_KIND_ANNEAL: 'STAGE_KIND_ANNEAL',
    STAGE_KIND_POLISH: 'STAGE_KIND_POLISH',
};
