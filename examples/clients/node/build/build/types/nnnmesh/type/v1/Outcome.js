"use strict";
// Original file: ../../../protos/nnnmesh/type/v1/outcome.proto
Object.defineProperty(exports, "__esModule", { value: true });
