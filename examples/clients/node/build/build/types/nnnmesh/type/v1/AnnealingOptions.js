"use strict";
// Original file: ../../../protos/nnnmesh/type/v1/annealing.proto
Object.defineProperty(exports, "__esModule", { value: true });
