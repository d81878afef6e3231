// What the budget is doing, for trommel::Report and for the info log.
#pragma once

#include "plugin/budget/database.h"

namespace trommel::plugin {

void LogSummaryIfDue(Database& database);

}  // namespace trommel::plugin
