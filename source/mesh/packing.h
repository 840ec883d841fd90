#pragma once

#include "mesh/coarse_mesh.h"

// A coarse mesh as bytes, for its way from one process to others.
namespace infgmres
{
std::string pack(const CoarseMesh &mesh);
CoarseMesh unpack(const std::string &bytes);
} // namespace infgmres
