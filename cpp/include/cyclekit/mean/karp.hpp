// Programs written for version 0.1 include this path.
#pragma once

#include "cyclekit/stream/karp/karp.hpp"
