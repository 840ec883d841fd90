#pragma once

#include <infgmres/fem/coefficient.h>

#include <deal.II/lac/full_matrix.h>

#include <functional>

// Terms and results that are stated for a whole cell at a time, as strains and a law that weighs
// them. Unlike an integrand, a strain may be projected or interpolated within its cell.
namespace infgmres
{
/// A row for each point, and a column for each node.
struct PointTable : dealii::FullMatrix<double>
{
  PointTable() : FullMatrix(0) {}
  PointTable(size_type n_rows, size_type n_columns) : FullMatrix(n_rows, n_columns) {}
};

/// a b, or aᵀ b.
PointTable product(const PointTable &a, const PointTable &b, bool transposes_a = false);

/// The Lagrange polynomials of one degree on a unit cell, which is deal.II's. It lasts as long as
/// the program.
struct UnitElement
{
  /// The values, and then the derivatives along each axis.
  using Jets = std::array<PointTable, 4>;

  unsigned int dimension;
  unsigned int degree;
  bool is_cube;
  std::vector<Position> nodes;

  /// The quadrature.
  std::vector<Position> points;
  std::vector<double> weights;

  /// At those points, and at any others.
  Jets jets;
  std::function<Jets(const std::vector<Position> &)> tabulate;
};

/// A cell, or a face of a sheet.
struct LocalCell
{
  const UnitElement &unit;
  unsigned int region;

  /// For each point of the quadrature: where it is, and its weight, with the circle about an axis.
  std::vector<Position> points{};
  std::vector<double> measures{};

  /// In a cell: the derivatives of the polynomials along x, y and z.
  std::array<PointTable, 3> gradients{};

  /// On a sheet: where the nodes are. The top is the side that the cross product of the tangents
  /// points to, or in 2D the left.
  std::vector<Position> nodes{};
};

/// Linear expressions in a field, at the points of a cell. Each is a sum over the field's
/// components, and those that it has on sheets alone, of a table times their values at the nodes.
class Strains
{
public:
  /// It is zero at first.
  PointTable &operator()(unsigned int strain, unsigned int component);

  /// Null if it is zero.
  const PointTable *find(unsigned int strain, unsigned int component) const;

  /// Add the rows of @p values, each times its one of the @p factors, unless these are all zero.
  void add(unsigned int strain, unsigned int component, const std::vector<double> &factors,
           const PointTable &values);

  unsigned int size() const { return tables.size() / width; }
  unsigned int n_components() const { return width; }

  /// Start again, for so many components, points and nodes.
  void reset(unsigned int n_components, unsigned int n_points, unsigned int n_nodes);

private:
  std::vector<PointTable> tables;
  std::vector<bool> is_used;
  unsigned int width = 1;
  std::array<unsigned int, 2> shape{};
};

/// For each row r, the stress σ_r = Σ c(x, mu) factor ε_strain, summed over the terms and their
/// entries.
struct Law
{
  struct Entry
  {
    unsigned int row;
    unsigned int strain;
    double factor = 1;
  };

  struct Term
  {
    Coefficient c;
    std::vector<Entry> entries;
  };

  /// In which it holds. They may be sheets.
  Ids regions;
  /// It is called later, so it must capture by value. It may throw an InputError.
  std::function<void(const LocalCell &, Strains &)> strains;
  std::vector<Term> terms;
};

/// What the user can ask for in 'Probe quantities', and then gets at the probes and in the fields.
struct DerivedQuantity
{
  /// Such as "velocity".
  std::string name;
  /// For each row of its law, what follows "probe1_" in the name of a column. They are x, y and z
  /// of a vector, or xx, yy, zz, xy, yz and xz of a stress, as far as there are any.
  std::vector<std::string> components;
  std::string unit;
  /// A stress has one degree less than its field, and comes with its von Mises stress.
  bool is_stress = false;
  /// What tells it from another of this name in the same place, such as "_bottom".
  std::string suffix{};
};
} // namespace infgmres
