#pragma once

#include "base/parameters.h"
#include "base/text.h"

#include <map>
#include <memory>
#include <string>
#include <vector>

namespace infgmres
{
/**
 * The plugins that implement @p Interface, by name.
 *
 * A plugin is a class with a static `declare_parameters(Parameters &)`, and a constructor that
 * takes those parameters and @p Arguments. One line in its own file makes it known:
 * @code
 * const ModelRegistry::Add<Helmholtz> registration("helmholtz");
 * @endcode
 */
template <typename Interface, typename... Arguments>
class Registry
{
public:
  template <typename Plugin>
  struct Add
  {
    explicit Add(const std::string &name)
    {
      plugins()[name] = {&Plugin::declare_parameters,
                         [](const Parameters &parameters, Arguments... arguments) {
                           return std::unique_ptr<Interface>(new Plugin(parameters, arguments...));
                         }};
    }
  };

  static std::vector<std::string> names()
  {
    std::vector<std::string> result;
    for (const auto &[name, plugin] : plugins())
      result.push_back(name);
    return result;
  }

  static void declare_parameters(Parameters &parameters)
  {
    for (const auto &[name, plugin] : plugins())
      plugin.declare_parameters(parameters);
  }

  /// The plugin that the user has named in @p choice.
  static std::unique_ptr<Interface> create(const Setting &choice, const Parameters &parameters,
                                           Arguments... arguments)
  {
    const std::vector<std::string> known = names();
    return plugins().at(known[choice.choice(known)]).create(parameters, arguments...);
  }

  static std::vector<std::unique_ptr<Interface>> create_all(const Parameters &parameters,
                                                            Arguments... arguments)
  {
    std::vector<std::unique_ptr<Interface>> result;
    for (const auto &[name, plugin] : plugins())
      result.push_back(plugin.create(parameters, arguments...));
    return result;
  }

private:
  struct Entry
  {
    void (*declare_parameters)(Parameters &);
    std::unique_ptr<Interface> (*create)(const Parameters &, Arguments...);
  };

  static std::map<std::string, Entry> &plugins()
  {
    static std::map<std::string, Entry> all;
    return all;
  }
};
} // namespace infgmres
