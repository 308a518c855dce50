// The forces on an engaged cutter as it turns, and how far they bend it.
#pragma once

#include "forces/engagement.h"
#include "forces/material.h"

typedef struct {
    const Tool *tool;
    const Material *material;
    double feed_per_tooth;
    bool reverse; // the spindle turns anticlockwise, seen from above
} CuttingConditions;

typedef struct {
    double peak_n;    // the greatest resultant within a turn
    double rubbing_n; // the part of it that does not depend on the feed
    Vec3 bending_n;   // the greatest force square to the axis
    double torque_nm; // the mean over a turn
} Forces;

Forces forces_of(const CuttingConditions *conditions, const CutterPose *pose, const Engagement *engagement);

// The cross-section of the cut square to the feed, in mm²: the volume removed for each mm of travel.
double engaged_section(const CutterPose *pose, const Engagement *engagement);

// The thickest chip, for each unit of feed per tooth.
double engaged_bite(const CutterPose *pose, const Engagement *engagement);

// A solid rod of this share of the flutes' diameter is as stiff as they are.
#define FLUTED_STIFFNESS 0.8

// The tool's own, or else four diameters, or more if its flutes need it.
double tool_stickout(const Tool *tool);

// How far the tip gives way to a force on it, in mm/N. The holder and the machine count as rigid.
double tool_compliance(const Tool *tool);
