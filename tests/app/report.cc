#include "app/program.h"

#include <nlohmann/json.hpp>

namespace infgmres::test
{
class Report : public Program
{
protected:
  nlohmann::json data() const
  {
    const std::string page = folder.read("output/report.html");
    const std::size_t start = page.find('>', page.find("<script id=\"data\"")) + 1;
    return nlohmann::json::parse(page.substr(start, page.find('<', start) - start));
  }
};

TEST_F(Report, StaysSmallWithManyValuesAndKeepsThePeak)
{
  const Table sweep = solve("small.prm" + set("Model/Helmholtz/Robin boundaries=right: 1e-4*i") +
                            set("Sweep/Values=linspace(1, 2, 100000)") + set("Output/Fields=none"));
  double peak = 0;
  for (std::size_t row = 0; row < sweep.size(); ++row)
    peak = std::max(peak, std::abs(sweep.complex(row, "probe1")));

  const nlohmann::json points = data().at("responses").at(0).at("magnitude").at("solved");
  double shown = -1000;
  for (const nlohmann::json &point : points)
    shown = std::max(shown, point.at(1).get<double>());
  EXPECT_NEAR(shown, 20 * std::log10(peak), 1e-3);
  EXPECT_LT(folder.read("output/report.html").size(), 1000000U);
}

TEST_F(Report, ShowsAFailureAndKeepsUsersTextAsText)
{
  folder.write("<b>/script> \xE9.prm", "include ../small.prm");
  EXPECT_EQ(run("'<b>/script> \xE9.prm'" + set("Model/Helmholtz/Reaction=1/(mu - 2)")).exit_code,
            3);
  EXPECT_TRUE(contains(data().at("title"), "<b>/script>"));
  EXPECT_EQ(data().at("has_failed"), true);
  EXPECT_EQ(data().at("residuals").at(2).at(0).at(0), 2);
}
} // namespace infgmres::test
