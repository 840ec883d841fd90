#include "postprocess/run_details.h"

namespace infgmres
{
namespace
{
/// The keys of sweep.csv. The job writes that itself, before all other outputs.
class SweepTable : public PlainPostprocessor
{
public:
  using PlainPostprocessor::PlainPostprocessor;

  static void declare_parameters(Parameters &output)
  {
    output.declare("Probe points", "",
                   "Points at which u goes into sweep.csv, with commas between coordinates and "
                   "semicolons between points.");
    output.declare("Probe quantities", "",
                   "What the probes and the fields have beside u, with commas between: `velocity`, "
                   "`acceleration`, "
                   "`stress`, the `rotation` of shells, and at probes the `intensity` of sound.");
    output.declare("Reaction boundaries", "",
                   "For solids: boundaries or edges, with semicolons between the groups. "
                   "reaction1, reaction2 and "
                   "so on are the force of the supports there on the body.");
  }

  std::string write(const Results & /*results*/, const OutputDirectory &output) const override
  {
    return output.path("sweep.csv").string() + " has a row for each value";
  }
};

const AddPostprocessor<SweepTable> registration("sweep table");
} // namespace
} // namespace infgmres
