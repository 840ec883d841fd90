#pragma once

#include "cad/model/gmsh_model.h"

#include <map>

namespace infgmres::cad
{
/// One of Gmsh's types of element, with the points at which its Jacobian is checked.
struct Shape
{
  explicit Shape(int type);

  unsigned int n_corners;
  bool is_simplex;
  /// Of the reference element.
  double volume;
  /// In the reference element. Both start with the corners.
  std::vector<Position> nodes;
  std::vector<Position> samples;
  /// Of each node's function, for one sample after the other.
  std::vector<Position> gradients;
};

struct Cell
{
  const Shape *shape;
  int body;
  std::vector<std::size_t> nodes;
  /// The mean of the Jacobian's determinant. A surface that faces down makes it negative.
  double volume = 0;
  /// The smallest determinant over the largest: 1 for a straight simplex, and below 0 if tangled.
  double quality = 1;
};

/// A copy of the cells that Gmsh holds.
struct CurvedCells
{
  explicit CurvedCells(int dimension);
  CurvedCells(const CurvedCells &) = delete;
  CurvedCells &operator=(const CurvedCells &) = delete;

  Jacobian jacobian(const Cell &cell, std::size_t sample) const;

  /// Of the straight simplex with the same corners.
  Jacobian straight_jacobian(const Cell &cell) const;

  /// From the present places of its nodes.
  double quality(const Cell &cell) const;

  /// Most cells are, and their Jacobians need no samples.
  bool is_affine(const Cell &cell) const;

  int dimension;
  std::map<int, Shape> shapes;
  std::vector<Cell> cells;
  /// By Gmsh's tags of nodes: where each is, and the dimension and tag of its entity.
  std::vector<Position> places;
  std::vector<std::pair<int, int>> homes;
};

/// Place the nodes inside of faces and cells so that they follow the edges smoothly.
void blend(CurvedCells &mesh, int order);

/// Give room to the cells that a curved face squeezes, here and in Gmsh. The faces keep their
/// shape.
void untangle(CurvedCells &mesh);

/// The same for cells below a @p quality, where edges may leave their curved faces.
void untangle_off_faces(CurvedCells &mesh, double quality);
} // namespace infgmres::cad
