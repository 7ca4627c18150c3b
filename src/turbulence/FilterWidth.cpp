#include "turbulence/FilterWidth.hpp"

namespace couplet {

std::unique_ptr<FilterWidth> selectFilterWidth(State& state, const Dictionary& settings,
                                               std::string_view key)
{
    const Entry& entry = settings.at(key);
    const auto name = entry.as<std::string>();
    // It is usual to keep the settings of the others at hand.
    for (const std::string& other : FilterWidths::names()) {
        if (other != name) {
            settings.ignore({other + "Coeffs"});
        }
    }
    const Dictionary* own = settings.findDictionary(name + "Coeffs");
    Dictionary coefficients = own != nullptr ? *own : settings;
    if (own == nullptr) {
        coefficients.remove(key); // One that wraps another must not find itself again.
    } else if (!own->has("kappa") && settings.has("kappa")) {
        coefficients.set(settings.at("kappa"));
    }
    auto chosen = FilterWidths::make(name, entry.location(), state, coefficients);
    state.filterWidths.emplace(state.filterWidths.begin(), key, &chosen->width);
    state.widthsToRenew.push_back(chosen.get());
    return chosen;
}

} // namespace couplet
