// A libFuzzer target for each parser. scripts/fuzz builds it, and FUZZED names the parser.

#include "algebra/formats/matrix_file.h"
#include "app/sweep_values.h"
#include "app/value_file.h"
#include "base/parameter_file.h"
#include "base/text.h"
#include "cad/model/cad_file.h"
#include "fem/coefficients/coefficient_reader.h"
#include "formula/parser.h"
#include "formula/separation.h"
#include "mesh/readers/formats.h"
#include "mesh/readers/gmsh_format_2.h"
#include "models/measured/table_file.h"
#include "support/scratch.h"

namespace
{
using namespace infgmres;

std::filesystem::path file_with(const std::string &text, const std::string &name = "input")
{
  static const test::Scratch scratch;
  return scratch.write(name, text);
}

void formula(const std::string &text)
{
  const Formula parsed =
      parse_formula(text, {}, 1, [](const std::string &) { return Formula("mu"); });
  parsed({0.1, 0.2, 0.3}, 0.5);
  parsed.polynomial_degree();
  const std::string printed = parsed.to_string();
  const std::string reprinted = Formula(printed).to_string();
  if (Formula(reprinted).to_string() != reprinted)
    std::abort();
  for (const NormalTerm &part : separate_normals(parsed))
    for (const SeparatedTerm &term : separate(part.rest))
      term.of_position(Position{});
}

/// The file, and the lists within its values.
void parameters(const std::string &text)
{
  if (text.find('/') != std::string::npos)
    return; // Nothing outside the scratch folder is to be included.
  Parameters all;
  all.declare("Definitions", "", "");
  all.declare("Diffusion", "1", "");
  declare_sweep_parameters(all.declare_section("Sweep"));
  Log log;
  ParameterFile(file_with(text), Communicator()).apply(all, log);
  std::ostringstream written;
  all.write(written);

  const Context context{
      Communicator(), log,
      FormulaReader(all["Definitions"], {}, parameter_names(all.section("Sweep")))};
  CoefficientReader(context.formulas, {{"air", {1}}, {"steel", {2}}}, 2).tensor(all["Diffusion"]);
  read_sweep(all.section("Sweep"), context, nullptr);
}

void matrix(const std::string &text)
{
  if (text.rfind("MATLAB", 0) == 0)
    return; // That is matio's to read.
  if (fold(text).find("include") != std::string::npos)
    return; // The meshes' target has Nastran's included files.
  // A file with several matrices needs a name.
  const std::string name = text.find("KAA") != std::string::npos ? "(KAA)" : "";
  const MatrixFile file =
      read_matrix_file(file_with(text, text.size() % 3 == 0 ? "a.sti" : "input").string() + name,
                       Communicator(), {text.size() % 2 == 0});
  for (const std::vector<Entry> &part : file.parts)
    for (const auto &[row, column, value] : part)
      if (row < 0 || row >= file.n_rows || column < 0 || column >= file.n_columns ||
          !std::isfinite(value))
        std::abort();
}

void values(const std::string &text)
{
  for (const Complex mu :
       parse_value_file(text, "input", {"Columns", text.size() % 4 == 0 ? "1, 2" : "automatic"})
           .values)
    if (!std::isfinite(mu.real()) || !std::isfinite(mu.imag()))
      std::abort();
}

/// The first line is the reading.
void table(const std::string &text)
{
  const std::size_t end = std::min(text.find('\n'), text.size());
  for (const char *name : {"a.csv", "a.frd", "a.s1p", "a.s2p", "a.ts"})
    try
    {
      const TableFile rows = parse_table_file(text.substr(end), name, text.substr(0, end));
      if (rows.points.size() < 3 || !std::is_sorted(rows.points.begin(), rows.points.end()) ||
          !std::isfinite(std::abs(rows.values.back())))
        std::abort();
    }
    catch (const InputError &)
    {
      continue;
    }
}

/// What we read of a CAD file before Gmsh gets it.
void cad_file(const std::string &text)
{
  for (const char *name : {"a.step", "a.iges", "a.brep", "a.geo"})
    try
    {
      if (const auto unit = cad::CadFile(name, text).unit;
          unit && !(std::isnormal(unit->metres) && unit->metres > 0 && !unit->name().empty()))
        std::abort();
    }
    catch (const InputError &)
    {
      continue;
    }
}

void check(const ElementMesh &mesh)
{
  for (const ElementMesh::Block &block : mesh.blocks)
    if (block.nodes.size() % block.n_nodes != 0 ||
        *std::max_element(block.nodes.begin(), block.nodes.end()) >= mesh.nodes.size())
      std::abort();
}

template <ElementMesh (*read)(const MeshSource &)>
void mesh(const std::string &text)
{
  const bool may_include = read == read_abaqus || read == read_nastran || read == read_xdmf;
  // Nothing outside the scratch folder is to be read. XDMF names other files in a Format.
  if (may_include && text.find_first_of("/\\") != std::string::npos &&
      (read != read_xdmf || text.find("Format") != std::string::npos))
    return;
  MeshSource source{may_include ? file_with(text) : "input", text, {}};
  check(read(source));
  recognize(source);
}

void gmsh_format_2(const std::string &text)
{
  with_one_group_per_entity(text, text.find('\0') != std::string::npos,
                            [](int type) { return std::pair(type & 3, type & 7); });
}
} // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t *bytes, std::size_t size)
{
  static const auto parser = []
  {
    MPI_Init(nullptr, nullptr);
    const std::map<std::string, void (*)(const std::string &)> all{{"formula", formula},
                                                                   {"parameters", parameters},
                                                                   {"matrix", matrix},
                                                                   {"values", values},
                                                                   {"abaqus", mesh<read_abaqus>},
                                                                   {"ansys", mesh<read_ansys>},
                                                                   {"cad", cad_file},
                                                                   {"comsol", mesh<read_comsol>},
                                                                   {"gmsh", gmsh_format_2},
                                                                   {"medit", mesh<read_medit>},
                                                                   {"nastran", mesh<read_nastran>},
                                                                   {"ucd", mesh<read_ucd>},
                                                                   {"unv", mesh<read_unv>},
                                                                   {"vtk", mesh<read_vtk>},
                                                                   {"vtu", mesh<read_vtu>},
                                                                   {"xdmf", mesh<read_xdmf>},
                                                                   {"table", table}};
    return all.at(std::getenv("FUZZED"));
  }();
  try
  {
    parser({bytes, bytes + size});
  }
  catch (const InputError &)
  {
    return 0;
  }
  return 0;
}
