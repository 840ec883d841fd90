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
  }

  std::string write(const Results & /*results*/, const OutputDirectory &output) const override
  {
    return output.path("sweep.csv").string() + " has a row for each value";
  }
};

const AddPostprocessor<SweepTable> registration("sweep table");
} // namespace
} // namespace infgmres
