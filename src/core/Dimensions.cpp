#include "core/Dimensions.hpp"

#include "core/OutputFile.hpp"

namespace couplet {

std::string toString(const Dimensions& dimensions)
{
    std::string text;
    for (const double exponent : dimensions.exponents) {
        text += text.empty() ? '[' : ' ';
        text += toString(exponent);
    }
    return text + ']';
}

} // namespace couplet
