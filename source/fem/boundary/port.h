#pragma once

#include "fem/assembly/form_builder.h"
#include "fem/boundary/cross_section.h"

namespace infgmres
{
/// What a model says of a port, beyond which div(a grad u) + c u = 0 in a straight waveguide.
struct PortRequest
{
  Setting where;
  Ids ids;
  /// How far beyond the port u = 0. If not given, waves leave for good.
  std::optional<double> wall_distance;
  unsigned int n_modes;
  Coefficient a;
  Coefficient c;
};

/// A wave of amplitude 1 that comes in through a port. Both numbers count from 0.
struct IncidentMode
{
  std::size_t port;
  std::size_t mode;
  Setting setting;
};

/**
 * The Dirichlet-to-Neumann map of a waveguide, for its first transverse modes φ_m. Each travels
 * with the wave number κ_m = sqrt(c/a - ν_m), and adds low-rank terms to the system.
 */
class Port
{
public:
  /// Collective.
  Port(const PortRequest &request, const CrossSection &section, const Vector &is_fixed,
       const std::vector<Complex> &values);

  bool is_outgoing() const { return !wall_distance; }
  std::size_t n_modes() const { return modes.size(); }
  int n_extra_unknowns() const { return is_outgoing() ? 0 : static_cast<int>(modes.size()); }

  /// Add the port's terms. Its extra unknowns are those from @p first_extra on.
  void add_terms(FormBuilder &builder, int first_extra) const;

  /// Add to @p source the load of a wave that comes in.
  void drive(const IncidentMode &incident, VectorSum &source, const Epetra_Map &rows) const;

  /// The entries of a column that takes from x the amplitude of mode @p m, scaled to a mean
  /// square of 1.
  std::vector<Entry> amplitude(std::size_t m) const;

  /// |Γ| a κ_m. A wave of amplitude 1 carries its real part as power.
  Formula admittance(std::size_t m) const { return size * a * wave_number(m); }

  /// c/a. A mode travels where the real part of this is above its eigenvalue.
  Formula medium() const { return c / a; }

  /// The eigenvalue of the first mode that the port leaves out, if there is one.
  std::optional<double> next_cut_off() const { return next_eigenvalue; }

  const std::string &name() const { return label; }

private:
  Formula wave_number_squared(double eigenvalue) const { return c / a - eigenvalue; }
  Formula wave_number(std::size_t m) const;
  void add_wall_terms(FormBuilder &builder, int first_extra) const;

  std::string label;
  std::optional<double> wall_distance;
  double size;
  Formula a;
  Formula c;
  std::vector<CrossSection::Mode> modes;
  std::optional<double> next_eigenvalue;
};
} // namespace infgmres
