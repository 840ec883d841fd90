#pragma once

#include "fem/assembly/integrator.h"
#include "fem/assembly/local_cells.h"

// The matrices of laws: Bᵀ D B for the equations, and D B for derived fields. All is collective.
namespace infgmres
{
/// The strains and stresses of one law, cell by cell.
class LawTables
{
public:
  /// A function of mu, times 1 or i.
  struct Part
  {
    Formula function;
    Complex unit;
    std::set<std::string> keys;
    Strains stresses{};
    /// Whether the latest cell has any.
    bool is_used = false;
  };

  /// For this rank's @p sites.
  template <int dim>
  LawTables(const FormContents<dim> &form, const Law &law, const LocalCells<dim> &cells,
            const Sites<dim> &sites);

  /// Find the strains and each part's stresses, which may have the weights of the quadrature in
  /// them. Does not communicate.
  void evaluate(const LocalCell &cell, unsigned int n_components, bool with_measures);

  Strains strains;
  std::vector<Part> parts;

private:
  /// A term of the law, in the regions in which its coefficient has one formula.
  struct Piece
  {
    const Law::Term *term;
    const Coefficient::Piece *piece;
    Separated coefficient;
    /// For each of its functions, the index of the real part. The imaginary one follows.
    std::vector<std::size_t> targets;
  };

  void add(const Piece &piece, const LocalCell &cell, bool with_measures);

  const Law &law;
  std::vector<Piece> pieces;
};

/// The matrices of the @p laws of one field, which share their pattern.
template <int dim>
std::vector<Assembled> integrate_laws(const FormContents<dim> &form, const Sites<dim> &sites,
                                      const std::vector<const FieldLaw *> &laws,
                                      const Epetra_Map &rows);

/// Give the @p mesh those that the user asks for.
template <int dim>
void add_derived_fields(const FormContents<dim> &form, const Epetra_Map &rows, FieldMesh &mesh);
} // namespace infgmres
