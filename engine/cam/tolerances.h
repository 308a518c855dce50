#pragma once

#define LOWEST_AXIS 10.0
