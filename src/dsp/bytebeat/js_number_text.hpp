// Numbers as JavaScript reads and writes them.
#pragma once

#include <string>

namespace bitrender::bytebeat {

/// No number, unless all of the text is one. Blank text is 0.
double number_from_text(std::u16string_view text);
std::string text_from_number(double number);

}  // namespace bitrender::bytebeat
