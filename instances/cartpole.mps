NAME          cartpole-n20-states-singular-given-s1
ROWS
 N  obj
 L  left_depth_min_0
 L  left_depth_max_0
 L  left_reaction_min_0
 L  left_reaction_max_0
 L  left_needs_touch_0
 L  left_needs_push_0
 L  left_force_min_0
 L  left_force_max_0
 L  right_depth_min_0
 L  right_depth_max_0
 L  right_reaction_min_0
 L  right_reaction_max_0
 L  right_needs_touch_0
 L  right_needs_push_0
 L  right_force_min_0
 L  right_force_max_0
 E  position_update_1
 E  angle_update_1
 E  speed_update_1
 E  spin_update_1
 L  left_depth_min_1
 L  left_depth_max_1
 L  left_reaction_min_1
 L  left_reaction_max_1
 L  left_needs_touch_1
 L  left_needs_push_1
 L  left_force_min_1
 L  left_force_max_1
 L  right_depth_min_1
 L  right_depth_max_1
 L  right_reaction_min_1
 L  right_reaction_max_1
 L  right_needs_touch_1
 L  right_needs_push_1
 L  right_force_min_1
 L  right_force_max_1
 E  position_update_2
 E  angle_update_2
 E  speed_update_2
 E  spin_update_2
 L  left_depth_min_2
 L  left_depth_max_2
 L  left_reaction_min_2
 L  left_reaction_max_2
 L  left_needs_touch_2
 L  left_needs_push_2
 L  left_force_min_2
 L  left_force_max_2
 L  right_depth_min_2
 L  right_depth_max_2
 L  right_reaction_min_2
 L  right_reaction_max_2
 L  right_needs_touch_2
 L  right_needs_push_2
 L  right_force_min_2
 L  right_force_max_2
 E  position_update_3
 E  angle_update_3
 E  speed_update_3
 E  spin_update_3
 L  left_depth_min_3
 L  left_depth_max_3
 L  left_reaction_min_3
 L  left_reaction_max_3
 L  left_needs_touch_3
 L  left_needs_push_3
 L  left_force_min_3
 L  left_force_max_3
 L  right_depth_min_3
 L  right_depth_max_3
 L  right_reaction_min_3
 L  right_reaction_max_3
 L  right_needs_touch_3
 L  right_needs_push_3
 L  right_force_min_3
 L  right_force_max_3
 E  position_update_4
 E  angle_update_4
 E  speed_update_4
 E  spin_update_4
 L  left_depth_min_4
 L  left_depth_max_4
 L  left_reaction_min_4
 L  left_reaction_max_4
 L  left_needs_touch_4
 L  left_needs_push_4
 L  left_force_min_4
 L  left_force_max_4
 L  right_depth_min_4
 L  right_depth_max_4
 L  right_reaction_min_4
 L  right_reaction_max_4
 L  right_needs_touch_4
 L  right_needs_push_4
 L  right_force_min_4
 L  right_force_max_4
 E  position_update_5
 E  angle_update_5
 E  speed_update_5
 E  spin_update_5
 L  left_depth_min_5
 L  left_depth_max_5
 L  left_reaction_min_5
 L  left_reaction_max_5
 L  left_needs_touch_5
 L  left_needs_push_5
 L  left_force_min_5
 L  left_force_max_5
 L  right_depth_min_5
 L  right_depth_max_5
 L  right_reaction_min_5
 L  right_reaction_max_5
 L  right_needs_touch_5
 L  right_needs_push_5
 L  right_force_min_5
 L  right_force_max_5
 E  position_update_6
 E  angle_update_6
 E  speed_update_6
 E  spin_update_6
 L  left_depth_min_6
 L  left_depth_max_6
 L  left_reaction_min_6
 L  left_reaction_max_6
 L  left_needs_touch_6
 L  left_needs_push_6
 L  left_force_min_6
 L  left_force_max_6
 L  right_depth_min_6
 L  right_depth_max_6
 L  right_reaction_min_6
 L  right_reaction_max_6
 L  right_needs_touch_6
 L  right_needs_push_6
 L  right_force_min_6
 L  right_force_max_6
 E  position_update_7
 E  angle_update_7
 E  speed_update_7
 E  spin_update_7
 L  left_depth_min_7
 L  left_depth_max_7
 L  left_reaction_min_7
 L  left_reaction_max_7
 L  left_needs_touch_7
 L  left_needs_push_7
 L  left_force_min_7
 L  left_force_max_7
 L  right_depth_min_7
 L  right_depth_max_7
 L  right_reaction_min_7
 L  right_reaction_max_7
 L  right_needs_touch_7
 L  right_needs_push_7
 L  right_force_min_7
 L  right_force_max_7
 E  position_update_8
 E  angle_update_8
 E  speed_update_8
 E  spin_update_8
 L  left_depth_min_8
 L  left_depth_max_8
 L  left_reaction_min_8
 L  left_reaction_max_8
 L  left_needs_touch_8
 L  left_needs_push_8
 L  left_force_min_8
 L  left_force_max_8
 L  right_depth_min_8
 L  right_depth_max_8
 L  right_reaction_min_8
 L  right_reaction_max_8
 L  right_needs_touch_8
 L  right_needs_push_8
 L  right_force_min_8
 L  right_force_max_8
 E  position_update_9
 E  angle_update_9
 E  speed_update_9
 E  spin_update_9
 L  left_depth_min_9
 L  left_depth_max_9
 L  left_reaction_min_9
 L  left_reaction_max_9
 L  left_needs_touch_9
 L  left_needs_push_9
 L  left_force_min_9
 L  left_force_max_9
 L  right_depth_min_9
 L  right_depth_max_9
 L  right_reaction_min_9
 L  right_reaction_max_9
 L  right_needs_touch_9
 L  right_needs_push_9
 L  right_force_min_9
 L  right_force_max_9
 E  position_update_10
 E  angle_update_10
 E  speed_update_10
 E  spin_update_10
 L  left_depth_min_10
 L  left_depth_max_10
 L  left_reaction_min_10
 L  left_reaction_max_10
 L  left_needs_touch_10
 L  left_needs_push_10
 L  left_force_min_10
 L  left_force_max_10
 L  right_depth_min_10
 L  right_depth_max_10
 L  right_reaction_min_10
 L  right_reaction_max_10
 L  right_needs_touch_10
 L  right_needs_push_10
 L  right_force_min_10
 L  right_force_max_10
 E  position_update_11
 E  angle_update_11
 E  speed_update_11
 E  spin_update_11
 L  left_depth_min_11
 L  left_depth_max_11
 L  left_reaction_min_11
 L  left_reaction_max_11
 L  left_needs_touch_11
 L  left_needs_push_11
 L  left_force_min_11
 L  left_force_max_11
 L  right_depth_min_11
 L  right_depth_max_11
 L  right_reaction_min_11
 L  right_reaction_max_11
 L  right_needs_touch_11
 L  right_needs_push_11
 L  right_force_min_11
 L  right_force_max_11
 E  position_update_12
 E  angle_update_12
 E  speed_update_12
 E  spin_update_12
 L  left_depth_min_12
 L  left_depth_max_12
 L  left_reaction_min_12
 L  left_reaction_max_12
 L  left_needs_touch_12
 L  left_needs_push_12
 L  left_force_min_12
 L  left_force_max_12
 L  right_depth_min_12
 L  right_depth_max_12
 L  right_reaction_min_12
 L  right_reaction_max_12
 L  right_needs_touch_12
 L  right_needs_push_12
 L  right_force_min_12
 L  right_force_max_12
 E  position_update_13
 E  angle_update_13
 E  speed_update_13
 E  spin_update_13
 L  left_depth_min_13
 L  left_depth_max_13
 L  left_reaction_min_13
 L  left_reaction_max_13
 L  left_needs_touch_13
 L  left_needs_push_13
 L  left_force_min_13
 L  left_force_max_13
 L  right_depth_min_13
 L  right_depth_max_13
 L  right_reaction_min_13
 L  right_reaction_max_13
 L  right_needs_touch_13
 L  right_needs_push_13
 L  right_force_min_13
 L  right_force_max_13
 E  position_update_14
 E  angle_update_14
 E  speed_update_14
 E  spin_update_14
 L  left_depth_min_14
 L  left_depth_max_14
 L  left_reaction_min_14
 L  left_reaction_max_14
 L  left_needs_touch_14
 L  left_needs_push_14
 L  left_force_min_14
 L  left_force_max_14
 L  right_depth_min_14
 L  right_depth_max_14
 L  right_reaction_min_14
 L  right_reaction_max_14
 L  right_needs_touch_14
 L  right_needs_push_14
 L  right_force_min_14
 L  right_force_max_14
 E  position_update_15
 E  angle_update_15
 E  speed_update_15
 E  spin_update_15
 L  left_depth_min_15
 L  left_depth_max_15
 L  left_reaction_min_15
 L  left_reaction_max_15
 L  left_needs_touch_15
 L  left_needs_push_15
 L  left_force_min_15
 L  left_force_max_15
 L  right_depth_min_15
 L  right_depth_max_15
 L  right_reaction_min_15
 L  right_reaction_max_15
 L  right_needs_touch_15
 L  right_needs_push_15
 L  right_force_min_15
 L  right_force_max_15
 E  position_update_16
 E  angle_update_16
 E  speed_update_16
 E  spin_update_16
 L  left_depth_min_16
 L  left_depth_max_16
 L  left_reaction_min_16
 L  left_reaction_max_16
 L  left_needs_touch_16
 L  left_needs_push_16
 L  left_force_min_16
 L  left_force_max_16
 L  right_depth_min_16
 L  right_depth_max_16
 L  right_reaction_min_16
 L  right_reaction_max_16
 L  right_needs_touch_16
 L  right_needs_push_16
 L  right_force_min_16
 L  right_force_max_16
 E  position_update_17
 E  angle_update_17
 E  speed_update_17
 E  spin_update_17
 L  left_depth_min_17
 L  left_depth_max_17
 L  left_reaction_min_17
 L  left_reaction_max_17
 L  left_needs_touch_17
 L  left_needs_push_17
 L  left_force_min_17
 L  left_force_max_17
 L  right_depth_min_17
 L  right_depth_max_17
 L  right_reaction_min_17
 L  right_reaction_max_17
 L  right_needs_touch_17
 L  right_needs_push_17
 L  right_force_min_17
 L  right_force_max_17
 E  position_update_18
 E  angle_update_18
 E  speed_update_18
 E  spin_update_18
 L  left_depth_min_18
 L  left_depth_max_18
 L  left_reaction_min_18
 L  left_reaction_max_18
 L  left_needs_touch_18
 L  left_needs_push_18
 L  left_force_min_18
 L  left_force_max_18
 L  right_depth_min_18
 L  right_depth_max_18
 L  right_reaction_min_18
 L  right_reaction_max_18
 L  right_needs_touch_18
 L  right_needs_push_18
 L  right_force_min_18
 L  right_force_max_18
 E  position_update_19
 E  angle_update_19
 E  speed_update_19
 E  spin_update_19
 L  left_depth_min_19
 L  left_depth_max_19
 L  left_reaction_min_19
 L  left_reaction_max_19
 L  left_needs_touch_19
 L  left_needs_push_19
 L  left_force_min_19
 L  left_force_max_19
 L  right_depth_min_19
 L  right_depth_max_19
 L  right_reaction_min_19
 L  right_reaction_max_19
 L  right_needs_touch_19
 L  right_needs_push_19
 L  right_force_min_19
 L  right_force_max_19
 E  position_update_20
 E  angle_update_20
 E  speed_update_20
 E  spin_update_20
COLUMNS
    force_0   speed_update_1  -0.05
    force_0   spin_update_1  -0.05
    left_force_0  left_needs_touch_0  1
    left_force_0  left_needs_push_0  1
    left_force_0  left_force_min_0  -1
    left_force_0  left_force_max_0  1
    left_force_0  spin_update_1  0.05
    MARKER    'MARKER'                 'INTORG'
    left_touches_0  left_depth_min_0  1.3141592653589793
    left_touches_0  left_depth_max_0  -0.3141592653589793
    left_touches_0  left_needs_touch_0  -51.41592653589793
    left_touches_0  left_force_min_0  20
    left_pushes_0  left_reaction_min_0  151.41592653589794
    left_pushes_0  left_reaction_max_0  -51.41592653589793
    left_pushes_0  left_needs_push_0  -51.41592653589793
    left_pushes_0  left_force_max_0  151.41592653589794
    MARKER    'MARKER'                 'INTEND'
    right_force_0  right_needs_touch_0  1
    right_force_0  right_needs_push_0  1
    right_force_0  right_force_min_0  -1
    right_force_0  right_force_max_0  1
    right_force_0  spin_update_1  -0.05
    MARKER    'MARKER'                 'INTORG'
    right_touches_0  right_depth_min_0  1.3141592653589793
    right_touches_0  right_depth_max_0  -0.3141592653589793
    right_touches_0  right_needs_touch_0  -51.41592653589793
    right_touches_0  right_force_min_0  20
    right_pushes_0  right_reaction_min_0  151.41592653589794
    right_pushes_0  right_reaction_max_0  -51.41592653589793
    right_pushes_0  right_needs_push_0  -51.41592653589793
    right_pushes_0  right_force_max_0  151.41592653589794
    MARKER    'MARKER'                 'INTEND'
    position_1  position_update_1  1
    position_1  left_depth_min_1  1
    position_1  left_depth_max_1  -1
    position_1  left_reaction_min_1  100
    position_1  left_reaction_max_1  -100
    position_1  left_force_min_1  -100
    position_1  left_force_max_1  100
    position_1  right_depth_min_1  -1
    position_1  right_depth_max_1  1
    position_1  right_reaction_min_1  -100
    position_1  right_reaction_max_1  100
    position_1  right_force_min_1  100
    position_1  right_force_max_1  -100
    position_1  position_update_2  -1
    angle_1   angle_update_1  1
    angle_1   left_depth_min_1  -1
    angle_1   left_depth_max_1  1
    angle_1   left_reaction_min_1  -100
    angle_1   left_reaction_max_1  100
    angle_1   left_force_min_1  100
    angle_1   left_force_max_1  -100
    angle_1   right_depth_min_1  1
    angle_1   right_depth_max_1  -1
    angle_1   right_reaction_min_1  100
    angle_1   right_reaction_max_1  -100
    angle_1   right_force_min_1  -100
    angle_1   right_force_max_1  100
    angle_1   angle_update_2  -1
    angle_1   speed_update_2  -0.5
    angle_1   spin_update_2  -1
    speed_1   speed_update_1  1
    speed_1   left_reaction_min_1  10
    speed_1   left_reaction_max_1  -10
    speed_1   left_force_min_1  -10
    speed_1   left_force_max_1  10
    speed_1   right_reaction_min_1  -10
    speed_1   right_reaction_max_1  10
    speed_1   right_force_min_1  10
    speed_1   right_force_max_1  -10
    speed_1   position_update_2  -0.05
    speed_1   speed_update_2  -1
    spin_1    spin_update_1  1
    spin_1    left_reaction_min_1  -10
    spin_1    left_reaction_max_1  10
    spin_1    left_force_min_1  10
    spin_1    left_force_max_1  -10
    spin_1    right_reaction_min_1  10
    spin_1    right_reaction_max_1  -10
    spin_1    right_force_min_1  -10
    spin_1    right_force_max_1  10
    spin_1    angle_update_2  -0.05
    spin_1    spin_update_2  -1
    force_1   speed_update_2  -0.05
    force_1   spin_update_2  -0.05
    left_force_1  left_needs_touch_1  1
    left_force_1  left_needs_push_1  1
    left_force_1  left_force_min_1  -1
    left_force_1  left_force_max_1  1
    left_force_1  spin_update_2  0.05
    MARKER    'MARKER'                 'INTORG'
    left_touches_1  left_depth_min_1  1.3141592653589793
    left_touches_1  left_depth_max_1  -0.3141592653589793
    left_touches_1  left_needs_touch_1  -51.41592653589793
    left_touches_1  left_force_min_1  20
    left_pushes_1  left_reaction_min_1  151.41592653589794
    left_pushes_1  left_reaction_max_1  -51.41592653589793
    left_pushes_1  left_needs_push_1  -51.41592653589793
    left_pushes_1  left_force_max_1  151.41592653589794
    MARKER    'MARKER'                 'INTEND'
    right_force_1  right_needs_touch_1  1
    right_force_1  right_needs_push_1  1
    right_force_1  right_force_min_1  -1
    right_force_1  right_force_max_1  1
    right_force_1  spin_update_2  -0.05
    MARKER    'MARKER'                 'INTORG'
    right_touches_1  right_depth_min_1  1.3141592653589793
    right_touches_1  right_depth_max_1  -0.3141592653589793
    right_touches_1  right_needs_touch_1  -51.41592653589793
    right_touches_1  right_force_min_1  20
    right_pushes_1  right_reaction_min_1  151.41592653589794
    right_pushes_1  right_reaction_max_1  -51.41592653589793
    right_pushes_1  right_needs_push_1  -51.41592653589793
    right_pushes_1  right_force_max_1  151.41592653589794
    MARKER    'MARKER'                 'INTEND'
    position_2  position_update_2  1
    position_2  left_depth_min_2  1
    position_2  left_depth_max_2  -1
    position_2  left_reaction_min_2  100
    position_2  left_reaction_max_2  -100
    position_2  left_force_min_2  -100
    position_2  left_force_max_2  100
    position_2  right_depth_min_2  -1
    position_2  right_depth_max_2  1
    position_2  right_reaction_min_2  -100
    position_2  right_reaction_max_2  100
    position_2  right_force_min_2  100
    position_2  right_force_max_2  -100
    position_2  position_update_3  -1
    angle_2   angle_update_2  1
    angle_2   left_depth_min_2  -1
    angle_2   left_depth_max_2  1
    angle_2   left_reaction_min_2  -100
    angle_2   left_reaction_max_2  100
    angle_2   left_force_min_2  100
    angle_2   left_force_max_2  -100
    angle_2   right_depth_min_2  1
    angle_2   right_depth_max_2  -1
    angle_2   right_reaction_min_2  100
    angle_2   right_reaction_max_2  -100
    angle_2   right_force_min_2  -100
    angle_2   right_force_max_2  100
    angle_2   angle_update_3  -1
    angle_2   speed_update_3  -0.5
    angle_2   spin_update_3  -1
    speed_2   speed_update_2  1
    speed_2   left_reaction_min_2  10
    speed_2   left_reaction_max_2  -10
    speed_2   left_force_min_2  -10
    speed_2   left_force_max_2  10
    speed_2   right_reaction_min_2  -10
    speed_2   right_reaction_max_2  10
    speed_2   right_force_min_2  10
    speed_2   right_force_max_2  -10
    speed_2   position_update_3  -0.05
    speed_2   speed_update_3  -1
    spin_2    spin_update_2  1
    spin_2    left_reaction_min_2  -10
    spin_2    left_reaction_max_2  10
    spin_2    left_force_min_2  10
    spin_2    left_force_max_2  -10
    spin_2    right_reaction_min_2  10
    spin_2    right_reaction_max_2  -10
    spin_2    right_force_min_2  -10
    spin_2    right_force_max_2  10
    spin_2    angle_update_3  -0.05
    spin_2    spin_update_3  -1
    force_2   speed_update_3  -0.05
    force_2   spin_update_3  -0.05
    left_force_2  left_needs_touch_2  1
    left_force_2  left_needs_push_2  1
    left_force_2  left_force_min_2  -1
    left_force_2  left_force_max_2  1
    left_force_2  spin_update_3  0.05
    MARKER    'MARKER'                 'INTORG'
    left_touches_2  left_depth_min_2  1.3141592653589793
    left_touches_2  left_depth_max_2  -0.3141592653589793
    left_touches_2  left_needs_touch_2  -51.41592653589793
    left_touches_2  left_force_min_2  20
    left_pushes_2  left_reaction_min_2  151.41592653589794
    left_pushes_2  left_reaction_max_2  -51.41592653589793
    left_pushes_2  left_needs_push_2  -51.41592653589793
    left_pushes_2  left_force_max_2  151.41592653589794
    MARKER    'MARKER'                 'INTEND'
    right_force_2  right_needs_touch_2  1
    right_force_2  right_needs_push_2  1
    right_force_2  right_force_min_2  -1
    right_force_2  right_force_max_2  1
    right_force_2  spin_update_3  -0.05
    MARKER    'MARKER'                 'INTORG'
    right_touches_2  right_depth_min_2  1.3141592653589793
    right_touches_2  right_depth_max_2  -0.3141592653589793
    right_touches_2  right_needs_touch_2  -51.41592653589793
    right_touches_2  right_force_min_2  20
    right_pushes_2  right_reaction_min_2  151.41592653589794
    right_pushes_2  right_reaction_max_2  -51.41592653589793
    right_pushes_2  right_needs_push_2  -51.41592653589793
    right_pushes_2  right_force_max_2  151.41592653589794
    MARKER    'MARKER'                 'INTEND'
    position_3  position_update_3  1
    position_3  left_depth_min_3  1
    position_3  left_depth_max_3  -1
    position_3  left_reaction_min_3  100
    position_3  left_reaction_max_3  -100
    position_3  left_force_min_3  -100
    position_3  left_force_max_3  100
    position_3  right_depth_min_3  -1
    position_3  right_depth_max_3  1
    position_3  right_reaction_min_3  -100
    position_3  right_reaction_max_3  100
    position_3  right_force_min_3  100
    position_3  right_force_max_3  -100
    position_3  position_update_4  -1
    angle_3   angle_update_3  1
    angle_3   left_depth_min_3  -1
    angle_3   left_depth_max_3  1
    angle_3   left_reaction_min_3  -100
    angle_3   left_reaction_max_3  100
    angle_3   left_force_min_3  100
    angle_3   left_force_max_3  -100
    angle_3   right_depth_min_3  1
    angle_3   right_depth_max_3  -1
    angle_3   right_reaction_min_3  100
    angle_3   right_reaction_max_3  -100
    angle_3   right_force_min_3  -100
    angle_3   right_force_max_3  100
    angle_3   angle_update_4  -1
    angle_3   speed_update_4  -0.5
    angle_3   spin_update_4  -1
    speed_3   speed_update_3  1
    speed_3   left_reaction_min_3  10
    speed_3   left_reaction_max_3  -10
    speed_3   left_force_min_3  -10
    speed_3   left_force_max_3  10
    speed_3   right_reaction_min_3  -10
    speed_3   right_reaction_max_3  10
    speed_3   right_force_min_3  10
    speed_3   right_force_max_3  -10
    speed_3   position_update_4  -0.05
    speed_3   speed_update_4  -1
    spin_3    spin_update_3  1
    spin_3    left_reaction_min_3  -10
    spin_3    left_reaction_max_3  10
    spin_3    left_force_min_3  10
    spin_3    left_force_max_3  -10
    spin_3    right_reaction_min_3  10
    spin_3    right_reaction_max_3  -10
    spin_3    right_force_min_3  -10
    spin_3    right_force_max_3  10
    spin_3    angle_update_4  -0.05
    spin_3    spin_update_4  -1
    force_3   speed_update_4  -0.05
    force_3   spin_update_4  -0.05
    left_force_3  left_needs_touch_3  1
    left_force_3  left_needs_push_3  1
    left_force_3  left_force_min_3  -1
    left_force_3  left_force_max_3  1
    left_force_3  spin_update_4  0.05
    MARKER    'MARKER'                 'INTORG'
    left_touches_3  left_depth_min_3  1.3141592653589793
    left_touches_3  left_depth_max_3  -0.3141592653589793
    left_touches_3  left_needs_touch_3  -51.41592653589793
    left_touches_3  left_force_min_3  20
    left_pushes_3  left_reaction_min_3  151.41592653589794
    left_pushes_3  left_reaction_max_3  -51.41592653589793
    left_pushes_3  left_needs_push_3  -51.41592653589793
    left_pushes_3  left_force_max_3  151.41592653589794
    MARKER    'MARKER'                 'INTEND'
    right_force_3  right_needs_touch_3  1
    right_force_3  right_needs_push_3  1
    right_force_3  right_force_min_3  -1
    right_force_3  right_force_max_3  1
    right_force_3  spin_update_4  -0.05
    MARKER    'MARKER'                 'INTORG'
    right_touches_3  right_depth_min_3  1.3141592653589793
    right_touches_3  right_depth_max_3  -0.3141592653589793
    right_touches_3  right_needs_touch_3  -51.41592653589793
    right_touches_3  right_force_min_3  20
    right_pushes_3  right_reaction_min_3  151.41592653589794
    right_pushes_3  right_reaction_max_3  -51.41592653589793
    right_pushes_3  right_needs_push_3  -51.41592653589793
    right_pushes_3  right_force_max_3  151.41592653589794
    MARKER    'MARKER'                 'INTEND'
    position_4  position_update_4  1
    position_4  left_depth_min_4  1
    position_4  left_depth_max_4  -1
    position_4  left_reaction_min_4  100
    position_4  left_reaction_max_4  -100
    position_4  left_force_min_4  -100
    position_4  left_force_max_4  100
    position_4  right_depth_min_4  -1
    position_4  right_depth_max_4  1
    position_4  right_reaction_min_4  -100
    position_4  right_reaction_max_4  100
    position_4  right_force_min_4  100
    position_4  right_force_max_4  -100
    position_4  position_update_5  -1
    angle_4   angle_update_4  1
    angle_4   left_depth_min_4  -1
    angle_4   left_depth_max_4  1
    angle_4   left_reaction_min_4  -100
    angle_4   left_reaction_max_4  100
    angle_4   left_force_min_4  100
    angle_4   left_force_max_4  -100
    angle_4   right_depth_min_4  1
    angle_4   right_depth_max_4  -1
    angle_4   right_reaction_min_4  100
    angle_4   right_reaction_max_4  -100
    angle_4   right_force_min_4  -100
    angle_4   right_force_max_4  100
    angle_4   angle_update_5  -1
    angle_4   speed_update_5  -0.5
    angle_4   spin_update_5  -1
    speed_4   speed_update_4  1
    speed_4   left_reaction_min_4  10
    speed_4   left_reaction_max_4  -10
    speed_4   left_force_min_4  -10
    speed_4   left_force_max_4  10
    speed_4   right_reaction_min_4  -10
    speed_4   right_reaction_max_4  10
    speed_4   right_force_min_4  10
    speed_4   right_force_max_4  -10
    speed_4   position_update_5  -0.05
    speed_4   speed_update_5  -1
    spin_4    spin_update_4  1
    spin_4    left_reaction_min_4  -10
    spin_4    left_reaction_max_4  10
    spin_4    left_force_min_4  10
    spin_4    left_force_max_4  -10
    spin_4    right_reaction_min_4  10
    spin_4    right_reaction_max_4  -10
    spin_4    right_force_min_4  -10
    spin_4    right_force_max_4  10
    spin_4    angle_update_5  -0.05
    spin_4    spin_update_5  -1
    force_4   speed_update_5  -0.05
    force_4   spin_update_5  -0.05
    left_force_4  left_needs_touch_4  1
    left_force_4  left_needs_push_4  1
    left_force_4  left_force_min_4  -1
    left_force_4  left_force_max_4  1
    left_force_4  spin_update_5  0.05
    MARKER    'MARKER'                 'INTORG'
    left_touches_4  left_depth_min_4  1.3141592653589793
    left_touches_4  left_depth_max_4  -0.3141592653589793
    left_touches_4  left_needs_touch_4  -51.41592653589793
    left_touches_4  left_force_min_4  20
    left_pushes_4  left_reaction_min_4  151.41592653589794
    left_pushes_4  left_reaction_max_4  -51.41592653589793
    left_pushes_4  left_needs_push_4  -51.41592653589793
    left_pushes_4  left_force_max_4  151.41592653589794
    MARKER    'MARKER'                 'INTEND'
    right_force_4  right_needs_touch_4  1
    right_force_4  right_needs_push_4  1
    right_force_4  right_force_min_4  -1
    right_force_4  right_force_max_4  1
    right_force_4  spin_update_5  -0.05
    MARKER    'MARKER'                 'INTORG'
    right_touches_4  right_depth_min_4  1.3141592653589793
    right_touches_4  right_depth_max_4  -0.3141592653589793
    right_touches_4  right_needs_touch_4  -51.41592653589793
    right_touches_4  right_force_min_4  20
    right_pushes_4  right_reaction_min_4  151.41592653589794
    right_pushes_4  right_reaction_max_4  -51.41592653589793
    right_pushes_4  right_needs_push_4  -51.41592653589793
    right_pushes_4  right_force_max_4  151.41592653589794
    MARKER    'MARKER'                 'INTEND'
    position_5  position_update_5  1
    position_5  left_depth_min_5  1
    position_5  left_depth_max_5  -1
    position_5  left_reaction_min_5  100
    position_5  left_reaction_max_5  -100
    position_5  left_force_min_5  -100
    position_5  left_force_max_5  100
    position_5  right_depth_min_5  -1
    position_5  right_depth_max_5  1
    position_5  right_reaction_min_5  -100
    position_5  right_reaction_max_5  100
    position_5  right_force_min_5  100
    position_5  right_force_max_5  -100
    position_5  position_update_6  -1
    angle_5   angle_update_5  1
    angle_5   left_depth_min_5  -1
    angle_5   left_depth_max_5  1
    angle_5   left_reaction_min_5  -100
    angle_5   left_reaction_max_5  100
    angle_5   left_force_min_5  100
    angle_5   left_force_max_5  -100
    angle_5   right_depth_min_5  1
    angle_5   right_depth_max_5  -1
    angle_5   right_reaction_min_5  100
    angle_5   right_reaction_max_5  -100
    angle_5   right_force_min_5  -100
    angle_5   right_force_max_5  100
    angle_5   angle_update_6  -1
    angle_5   speed_update_6  -0.5
    angle_5   spin_update_6  -1
    speed_5   speed_update_5  1
    speed_5   left_reaction_min_5  10
    speed_5   left_reaction_max_5  -10
    speed_5   left_force_min_5  -10
    speed_5   left_force_max_5  10
    speed_5   right_reaction_min_5  -10
    speed_5   right_reaction_max_5  10
    speed_5   right_force_min_5  10
    speed_5   right_force_max_5  -10
    speed_5   position_update_6  -0.05
    speed_5   speed_update_6  -1
    spin_5    spin_update_5  1
    spin_5    left_reaction_min_5  -10
    spin_5    left_reaction_max_5  10
    spin_5    left_force_min_5  10
    spin_5    left_force_max_5  -10
    spin_5    right_reaction_min_5  10
    spin_5    right_reaction_max_5  -10
    spin_5    right_force_min_5  -10
    spin_5    right_force_max_5  10
    spin_5    angle_update_6  -0.05
    spin_5    spin_update_6  -1
    force_5   speed_update_6  -0.05
    force_5   spin_update_6  -0.05
    left_force_5  left_needs_touch_5  1
    left_force_5  left_needs_push_5  1
    left_force_5  left_force_min_5  -1
    left_force_5  left_force_max_5  1
    left_force_5  spin_update_6  0.05
    MARKER    'MARKER'                 'INTORG'
    left_touches_5  left_depth_min_5  1.3141592653589793
    left_touches_5  left_depth_max_5  -0.3141592653589793
    left_touches_5  left_needs_touch_5  -51.41592653589793
    left_touches_5  left_force_min_5  20
    left_pushes_5  left_reaction_min_5  151.41592653589794
    left_pushes_5  left_reaction_max_5  -51.41592653589793
    left_pushes_5  left_needs_push_5  -51.41592653589793
    left_pushes_5  left_force_max_5  151.41592653589794
    MARKER    'MARKER'                 'INTEND'
    right_force_5  right_needs_touch_5  1
    right_force_5  right_needs_push_5  1
    right_force_5  right_force_min_5  -1
    right_force_5  right_force_max_5  1
    right_force_5  spin_update_6  -0.05
    MARKER    'MARKER'                 'INTORG'
    right_touches_5  right_depth_min_5  1.3141592653589793
    right_touches_5  right_depth_max_5  -0.3141592653589793
    right_touches_5  right_needs_touch_5  -51.41592653589793
    right_touches_5  right_force_min_5  20
    right_pushes_5  right_reaction_min_5  151.41592653589794
    right_pushes_5  right_reaction_max_5  -51.41592653589793
    right_pushes_5  right_needs_push_5  -51.41592653589793
    right_pushes_5  right_force_max_5  151.41592653589794
    MARKER    'MARKER'                 'INTEND'
    position_6  position_update_6  1
    position_6  left_depth_min_6  1
    position_6  left_depth_max_6  -1
    position_6  left_reaction_min_6  100
    position_6  left_reaction_max_6  -100
    position_6  left_force_min_6  -100
    position_6  left_force_max_6  100
    position_6  right_depth_min_6  -1
    position_6  right_depth_max_6  1
    position_6  right_reaction_min_6  -100
    position_6  right_reaction_max_6  100
    position_6  right_force_min_6  100
    position_6  right_force_max_6  -100
    position_6  position_update_7  -1
    angle_6   angle_update_6  1
    angle_6   left_depth_min_6  -1
    angle_6   left_depth_max_6  1
    angle_6   left_reaction_min_6  -100
    angle_6   left_reaction_max_6  100
    angle_6   left_force_min_6  100
    angle_6   left_force_max_6  -100
    angle_6   right_depth_min_6  1
    angle_6   right_depth_max_6  -1
    angle_6   right_reaction_min_6  100
    angle_6   right_reaction_max_6  -100
    angle_6   right_force_min_6  -100
    angle_6   right_force_max_6  100
    angle_6   angle_update_7  -1
    angle_6   speed_update_7  -0.5
    angle_6   spin_update_7  -1
    speed_6   speed_update_6  1
    speed_6   left_reaction_min_6  10
    speed_6   left_reaction_max_6  -10
    speed_6   left_force_min_6  -10
    speed_6   left_force_max_6  10
    speed_6   right_reaction_min_6  -10
    speed_6   right_reaction_max_6  10
    speed_6   right_force_min_6  10
    speed_6   right_force_max_6  -10
    speed_6   position_update_7  -0.05
    speed_6   speed_update_7  -1
    spin_6    spin_update_6  1
    spin_6    left_reaction_min_6  -10
    spin_6    left_reaction_max_6  10
    spin_6    left_force_min_6  10
    spin_6    left_force_max_6  -10
    spin_6    right_reaction_min_6  10
    spin_6    right_reaction_max_6  -10
    spin_6    right_force_min_6  -10
    spin_6    right_force_max_6  10
    spin_6    angle_update_7  -0.05
    spin_6    spin_update_7  -1
    force_6   speed_update_7  -0.05
    force_6   spin_update_7  -0.05
    left_force_6  left_needs_touch_6  1
    left_force_6  left_needs_push_6  1
    left_force_6  left_force_min_6  -1
    left_force_6  left_force_max_6  1
    left_force_6  spin_update_7  0.05
    MARKER    'MARKER'                 'INTORG'
    left_touches_6  left_depth_min_6  1.3141592653589793
    left_touches_6  left_depth_max_6  -0.3141592653589793
    left_touches_6  left_needs_touch_6  -51.41592653589793
    left_touches_6  left_force_min_6  20
    left_pushes_6  left_reaction_min_6  151.41592653589794
    left_pushes_6  left_reaction_max_6  -51.41592653589793
    left_pushes_6  left_needs_push_6  -51.41592653589793
    left_pushes_6  left_force_max_6  151.41592653589794
    MARKER    'MARKER'                 'INTEND'
    right_force_6  right_needs_touch_6  1
    right_force_6  right_needs_push_6  1
    right_force_6  right_force_min_6  -1
    right_force_6  right_force_max_6  1
    right_force_6  spin_update_7  -0.05
    MARKER    'MARKER'                 'INTORG'
    right_touches_6  right_depth_min_6  1.3141592653589793
    right_touches_6  right_depth_max_6  -0.3141592653589793
    right_touches_6  right_needs_touch_6  -51.41592653589793
    right_touches_6  right_force_min_6  20
    right_pushes_6  right_reaction_min_6  151.41592653589794
    right_pushes_6  right_reaction_max_6  -51.41592653589793
    right_pushes_6  right_needs_push_6  -51.41592653589793
    right_pushes_6  right_force_max_6  151.41592653589794
    MARKER    'MARKER'                 'INTEND'
    position_7  position_update_7  1
    position_7  left_depth_min_7  1
    position_7  left_depth_max_7  -1
    position_7  left_reaction_min_7  100
    position_7  left_reaction_max_7  -100
    position_7  left_force_min_7  -100
    position_7  left_force_max_7  100
    position_7  right_depth_min_7  -1
    position_7  right_depth_max_7  1
    position_7  right_reaction_min_7  -100
    position_7  right_reaction_max_7  100
    position_7  right_force_min_7  100
    position_7  right_force_max_7  -100
    position_7  position_update_8  -1
    angle_7   angle_update_7  1
    angle_7   left_depth_min_7  -1
    angle_7   left_depth_max_7  1
    angle_7   left_reaction_min_7  -100
    angle_7   left_reaction_max_7  100
    angle_7   left_force_min_7  100
    angle_7   left_force_max_7  -100
    angle_7   right_depth_min_7  1
    angle_7   right_depth_max_7  -1
    angle_7   right_reaction_min_7  100
    angle_7   right_reaction_max_7  -100
    angle_7   right_force_min_7  -100
    angle_7   right_force_max_7  100
    angle_7   angle_update_8  -1
    angle_7   speed_update_8  -0.5
    angle_7   spin_update_8  -1
    speed_7   speed_update_7  1
    speed_7   left_reaction_min_7  10
    speed_7   left_reaction_max_7  -10
    speed_7   left_force_min_7  -10
    speed_7   left_force_max_7  10
    speed_7   right_reaction_min_7  -10
    speed_7   right_reaction_max_7  10
    speed_7   right_force_min_7  10
    speed_7   right_force_max_7  -10
    speed_7   position_update_8  -0.05
    speed_7   speed_update_8  -1
    spin_7    spin_update_7  1
    spin_7    left_reaction_min_7  -10
    spin_7    left_reaction_max_7  10
    spin_7    left_force_min_7  10
    spin_7    left_force_max_7  -10
    spin_7    right_reaction_min_7  10
    spin_7    right_reaction_max_7  -10
    spin_7    right_force_min_7  -10
    spin_7    right_force_max_7  10
    spin_7    angle_update_8  -0.05
    spin_7    spin_update_8  -1
    force_7   speed_update_8  -0.05
    force_7   spin_update_8  -0.05
    left_force_7  left_needs_touch_7  1
    left_force_7  left_needs_push_7  1
    left_force_7  left_force_min_7  -1
    left_force_7  left_force_max_7  1
    left_force_7  spin_update_8  0.05
    MARKER    'MARKER'                 'INTORG'
    left_touches_7  left_depth_min_7  1.3141592653589793
    left_touches_7  left_depth_max_7  -0.3141592653589793
    left_touches_7  left_needs_touch_7  -51.41592653589793
    left_touches_7  left_force_min_7  20
    left_pushes_7  left_reaction_min_7  151.41592653589794
    left_pushes_7  left_reaction_max_7  -51.41592653589793
    left_pushes_7  left_needs_push_7  -51.41592653589793
    left_pushes_7  left_force_max_7  151.41592653589794
    MARKER    'MARKER'                 'INTEND'
    right_force_7  right_needs_touch_7  1
    right_force_7  right_needs_push_7  1
    right_force_7  right_force_min_7  -1
    right_force_7  right_force_max_7  1
    right_force_7  spin_update_8  -0.05
    MARKER    'MARKER'                 'INTORG'
    right_touches_7  right_depth_min_7  1.3141592653589793
    right_touches_7  right_depth_max_7  -0.3141592653589793
    right_touches_7  right_needs_touch_7  -51.41592653589793
    right_touches_7  right_force_min_7  20
    right_pushes_7  right_reaction_min_7  151.41592653589794
    right_pushes_7  right_reaction_max_7  -51.41592653589793
    right_pushes_7  right_needs_push_7  -51.41592653589793
    right_pushes_7  right_force_max_7  151.41592653589794
    MARKER    'MARKER'                 'INTEND'
    position_8  position_update_8  1
    position_8  left_depth_min_8  1
    position_8  left_depth_max_8  -1
    position_8  left_reaction_min_8  100
    position_8  left_reaction_max_8  -100
    position_8  left_force_min_8  -100
    position_8  left_force_max_8  100
    position_8  right_depth_min_8  -1
    position_8  right_depth_max_8  1
    position_8  right_reaction_min_8  -100
    position_8  right_reaction_max_8  100
    position_8  right_force_min_8  100
    position_8  right_force_max_8  -100
    position_8  position_update_9  -1
    angle_8   angle_update_8  1
    angle_8   left_depth_min_8  -1
    angle_8   left_depth_max_8  1
    angle_8   left_reaction_min_8  -100
    angle_8   left_reaction_max_8  100
    angle_8   left_force_min_8  100
    angle_8   left_force_max_8  -100
    angle_8   right_depth_min_8  1
    angle_8   right_depth_max_8  -1
    angle_8   right_reaction_min_8  100
    angle_8   right_reaction_max_8  -100
    angle_8   right_force_min_8  -100
    angle_8   right_force_max_8  100
    angle_8   angle_update_9  -1
    angle_8   speed_update_9  -0.5
    angle_8   spin_update_9  -1
    speed_8   speed_update_8  1
    speed_8   left_reaction_min_8  10
    speed_8   left_reaction_max_8  -10
    speed_8   left_force_min_8  -10
    speed_8   left_force_max_8  10
    speed_8   right_reaction_min_8  -10
    speed_8   right_reaction_max_8  10
    speed_8   right_force_min_8  10
    speed_8   right_force_max_8  -10
    speed_8   position_update_9  -0.05
    speed_8   speed_update_9  -1
    spin_8    spin_update_8  1
    spin_8    left_reaction_min_8  -10
    spin_8    left_reaction_max_8  10
    spin_8    left_force_min_8  10
    spin_8    left_force_max_8  -10
    spin_8    right_reaction_min_8  10
    spin_8    right_reaction_max_8  -10
    spin_8    right_force_min_8  -10
    spin_8    right_force_max_8  10
    spin_8    angle_update_9  -0.05
    spin_8    spin_update_9  -1
    force_8   speed_update_9  -0.05
    force_8   spin_update_9  -0.05
    left_force_8  left_needs_touch_8  1
    left_force_8  left_needs_push_8  1
    left_force_8  left_force_min_8  -1
    left_force_8  left_force_max_8  1
    left_force_8  spin_update_9  0.05
    MARKER    'MARKER'                 'INTORG'
    left_touches_8  left_depth_min_8  1.3141592653589793
    left_touches_8  left_depth_max_8  -0.3141592653589793
    left_touches_8  left_needs_touch_8  -51.41592653589793
    left_touches_8  left_force_min_8  20
    left_pushes_8  left_reaction_min_8  151.41592653589794
    left_pushes_8  left_reaction_max_8  -51.41592653589793
    left_pushes_8  left_needs_push_8  -51.41592653589793
    left_pushes_8  left_force_max_8  151.41592653589794
    MARKER    'MARKER'                 'INTEND'
    right_force_8  right_needs_touch_8  1
    right_force_8  right_needs_push_8  1
    right_force_8  right_force_min_8  -1
    right_force_8  right_force_max_8  1
    right_force_8  spin_update_9  -0.05
    MARKER    'MARKER'                 'INTORG'
    right_touches_8  right_depth_min_8  1.3141592653589793
    right_touches_8  right_depth_max_8  -0.3141592653589793
    right_touches_8  right_needs_touch_8  -51.41592653589793
    right_touches_8  right_force_min_8  20
    right_pushes_8  right_reaction_min_8  151.41592653589794
    right_pushes_8  right_reaction_max_8  -51.41592653589793
    right_pushes_8  right_needs_push_8  -51.41592653589793
    right_pushes_8  right_force_max_8  151.41592653589794
    MARKER    'MARKER'                 'INTEND'
    position_9  position_update_9  1
    position_9  left_depth_min_9  1
    position_9  left_depth_max_9  -1
    position_9  left_reaction_min_9  100
    position_9  left_reaction_max_9  -100
    position_9  left_force_min_9  -100
    position_9  left_force_max_9  100
    position_9  right_depth_min_9  -1
    position_9  right_depth_max_9  1
    position_9  right_reaction_min_9  -100
    position_9  right_reaction_max_9  100
    position_9  right_force_min_9  100
    position_9  right_force_max_9  -100
    position_9  position_update_10  -1
    angle_9   angle_update_9  1
    angle_9   left_depth_min_9  -1
    angle_9   left_depth_max_9  1
    angle_9   left_reaction_min_9  -100
    angle_9   left_reaction_max_9  100
    angle_9   left_force_min_9  100
    angle_9   left_force_max_9  -100
    angle_9   right_depth_min_9  1
    angle_9   right_depth_max_9  -1
    angle_9   right_reaction_min_9  100
    angle_9   right_reaction_max_9  -100
    angle_9   right_force_min_9  -100
    angle_9   right_force_max_9  100
    angle_9   angle_update_10  -1
    angle_9   speed_update_10  -0.5
    angle_9   spin_update_10  -1
    speed_9   speed_update_9  1
    speed_9   left_reaction_min_9  10
    speed_9   left_reaction_max_9  -10
    speed_9   left_force_min_9  -10
    speed_9   left_force_max_9  10
    speed_9   right_reaction_min_9  -10
    speed_9   right_reaction_max_9  10
    speed_9   right_force_min_9  10
    speed_9   right_force_max_9  -10
    speed_9   position_update_10  -0.05
    speed_9   speed_update_10  -1
    spin_9    spin_update_9  1
    spin_9    left_reaction_min_9  -10
    spin_9    left_reaction_max_9  10
    spin_9    left_force_min_9  10
    spin_9    left_force_max_9  -10
    spin_9    right_reaction_min_9  10
    spin_9    right_reaction_max_9  -10
    spin_9    right_force_min_9  -10
    spin_9    right_force_max_9  10
    spin_9    angle_update_10  -0.05
    spin_9    spin_update_10  -1
    force_9   speed_update_10  -0.05
    force_9   spin_update_10  -0.05
    left_force_9  left_needs_touch_9  1
    left_force_9  left_needs_push_9  1
    left_force_9  left_force_min_9  -1
    left_force_9  left_force_max_9  1
    left_force_9  spin_update_10  0.05
    MARKER    'MARKER'                 'INTORG'
    left_touches_9  left_depth_min_9  1.3141592653589793
    left_touches_9  left_depth_max_9  -0.3141592653589793
    left_touches_9  left_needs_touch_9  -51.41592653589793
    left_touches_9  left_force_min_9  20
    left_pushes_9  left_reaction_min_9  151.41592653589794
    left_pushes_9  left_reaction_max_9  -51.41592653589793
    left_pushes_9  left_needs_push_9  -51.41592653589793
    left_pushes_9  left_force_max_9  151.41592653589794
    MARKER    'MARKER'                 'INTEND'
    right_force_9  right_needs_touch_9  1
    right_force_9  right_needs_push_9  1
    right_force_9  right_force_min_9  -1
    right_force_9  right_force_max_9  1
    right_force_9  spin_update_10  -0.05
    MARKER    'MARKER'                 'INTORG'
    right_touches_9  right_depth_min_9  1.3141592653589793
    right_touches_9  right_depth_max_9  -0.3141592653589793
    right_touches_9  right_needs_touch_9  -51.41592653589793
    right_touches_9  right_force_min_9  20
    right_pushes_9  right_reaction_min_9  151.41592653589794
    right_pushes_9  right_reaction_max_9  -51.41592653589793
    right_pushes_9  right_needs_push_9  -51.41592653589793
    right_pushes_9  right_force_max_9  151.41592653589794
    MARKER    'MARKER'                 'INTEND'
    position_10  position_update_10  1
    position_10  left_depth_min_10  1
    position_10  left_depth_max_10  -1
    position_10  left_reaction_min_10  100
    position_10  left_reaction_max_10  -100
    position_10  left_force_min_10  -100
    position_10  left_force_max_10  100
    position_10  right_depth_min_10  -1
    position_10  right_depth_max_10  1
    position_10  right_reaction_min_10  -100
    position_10  right_reaction_max_10  100
    position_10  right_force_min_10  100
    position_10  right_force_max_10  -100
    position_10  position_update_11  -1
    angle_10  angle_update_10  1
    angle_10  left_depth_min_10  -1
    angle_10  left_depth_max_10  1
    angle_10  left_reaction_min_10  -100
    angle_10  left_reaction_max_10  100
    angle_10  left_force_min_10  100
    angle_10  left_force_max_10  -100
    angle_10  right_depth_min_10  1
    angle_10  right_depth_max_10  -1
    angle_10  right_reaction_min_10  100
    angle_10  right_reaction_max_10  -100
    angle_10  right_force_min_10  -100
    angle_10  right_force_max_10  100
    angle_10  angle_update_11  -1
    angle_10  speed_update_11  -0.5
    angle_10  spin_update_11  -1
    speed_10  speed_update_10  1
    speed_10  left_reaction_min_10  10
    speed_10  left_reaction_max_10  -10
    speed_10  left_force_min_10  -10
    speed_10  left_force_max_10  10
    speed_10  right_reaction_min_10  -10
    speed_10  right_reaction_max_10  10
    speed_10  right_force_min_10  10
    speed_10  right_force_max_10  -10
    speed_10  position_update_11  -0.05
    speed_10  speed_update_11  -1
    spin_10   spin_update_10  1
    spin_10   left_reaction_min_10  -10
    spin_10   left_reaction_max_10  10
    spin_10   left_force_min_10  10
    spin_10   left_force_max_10  -10
    spin_10   right_reaction_min_10  10
    spin_10   right_reaction_max_10  -10
    spin_10   right_force_min_10  -10
    spin_10   right_force_max_10  10
    spin_10   angle_update_11  -0.05
    spin_10   spin_update_11  -1
    force_10  speed_update_11  -0.05
    force_10  spin_update_11  -0.05
    left_force_10  left_needs_touch_10  1
    left_force_10  left_needs_push_10  1
    left_force_10  left_force_min_10  -1
    left_force_10  left_force_max_10  1
    left_force_10  spin_update_11  0.05
    MARKER    'MARKER'                 'INTORG'
    left_touches_10  left_depth_min_10  1.3141592653589793
    left_touches_10  left_depth_max_10  -0.3141592653589793
    left_touches_10  left_needs_touch_10  -51.41592653589793
    left_touches_10  left_force_min_10  20
    left_pushes_10  left_reaction_min_10  151.41592653589794
    left_pushes_10  left_reaction_max_10  -51.41592653589793
    left_pushes_10  left_needs_push_10  -51.41592653589793
    left_pushes_10  left_force_max_10  151.41592653589794
    MARKER    'MARKER'                 'INTEND'
    right_force_10  right_needs_touch_10  1
    right_force_10  right_needs_push_10  1
    right_force_10  right_force_min_10  -1
    right_force_10  right_force_max_10  1
    right_force_10  spin_update_11  -0.05
    MARKER    'MARKER'                 'INTORG'
    right_touches_10  right_depth_min_10  1.3141592653589793
    right_touches_10  right_depth_max_10  -0.3141592653589793
    right_touches_10  right_needs_touch_10  -51.41592653589793
    right_touches_10  right_force_min_10  20
    right_pushes_10  right_reaction_min_10  151.41592653589794
    right_pushes_10  right_reaction_max_10  -51.41592653589793
    right_pushes_10  right_needs_push_10  -51.41592653589793
    right_pushes_10  right_force_max_10  151.41592653589794
    MARKER    'MARKER'                 'INTEND'
    position_11  position_update_11  1
    position_11  left_depth_min_11  1
    position_11  left_depth_max_11  -1
    position_11  left_reaction_min_11  100
    position_11  left_reaction_max_11  -100
    position_11  left_force_min_11  -100
    position_11  left_force_max_11  100
    position_11  right_depth_min_11  -1
    position_11  right_depth_max_11  1
    position_11  right_reaction_min_11  -100
    position_11  right_reaction_max_11  100
    position_11  right_force_min_11  100
    position_11  right_force_max_11  -100
    position_11  position_update_12  -1
    angle_11  angle_update_11  1
    angle_11  left_depth_min_11  -1
    angle_11  left_depth_max_11  1
    angle_11  left_reaction_min_11  -100
    angle_11  left_reaction_max_11  100
    angle_11  left_force_min_11  100
    angle_11  left_force_max_11  -100
    angle_11  right_depth_min_11  1
    angle_11  right_depth_max_11  -1
    angle_11  right_reaction_min_11  100
    angle_11  right_reaction_max_11  -100
    angle_11  right_force_min_11  -100
    angle_11  right_force_max_11  100
    angle_11  angle_update_12  -1
    angle_11  speed_update_12  -0.5
    angle_11  spin_update_12  -1
    speed_11  speed_update_11  1
    speed_11  left_reaction_min_11  10
    speed_11  left_reaction_max_11  -10
    speed_11  left_force_min_11  -10
    speed_11  left_force_max_11  10
    speed_11  right_reaction_min_11  -10
    speed_11  right_reaction_max_11  10
    speed_11  right_force_min_11  10
    speed_11  right_force_max_11  -10
    speed_11  position_update_12  -0.05
    speed_11  speed_update_12  -1
    spin_11   spin_update_11  1
    spin_11   left_reaction_min_11  -10
    spin_11   left_reaction_max_11  10
    spin_11   left_force_min_11  10
    spin_11   left_force_max_11  -10
    spin_11   right_reaction_min_11  10
    spin_11   right_reaction_max_11  -10
    spin_11   right_force_min_11  -10
    spin_11   right_force_max_11  10
    spin_11   angle_update_12  -0.05
    spin_11   spin_update_12  -1
    force_11  speed_update_12  -0.05
    force_11  spin_update_12  -0.05
    left_force_11  left_needs_touch_11  1
    left_force_11  left_needs_push_11  1
    left_force_11  left_force_min_11  -1
    left_force_11  left_force_max_11  1
    left_force_11  spin_update_12  0.05
    MARKER    'MARKER'                 'INTORG'
    left_touches_11  left_depth_min_11  1.3141592653589793
    left_touches_11  left_depth_max_11  -0.3141592653589793
    left_touches_11  left_needs_touch_11  -51.41592653589793
    left_touches_11  left_force_min_11  20
    left_pushes_11  left_reaction_min_11  151.41592653589794
    left_pushes_11  left_reaction_max_11  -51.41592653589793
    left_pushes_11  left_needs_push_11  -51.41592653589793
    left_pushes_11  left_force_max_11  151.41592653589794
    MARKER    'MARKER'                 'INTEND'
    right_force_11  right_needs_touch_11  1
    right_force_11  right_needs_push_11  1
    right_force_11  right_force_min_11  -1
    right_force_11  right_force_max_11  1
    right_force_11  spin_update_12  -0.05
    MARKER    'MARKER'                 'INTORG'
    right_touches_11  right_depth_min_11  1.3141592653589793
    right_touches_11  right_depth_max_11  -0.3141592653589793
    right_touches_11  right_needs_touch_11  -51.41592653589793
    right_touches_11  right_force_min_11  20
    right_pushes_11  right_reaction_min_11  151.41592653589794
    right_pushes_11  right_reaction_max_11  -51.41592653589793
    right_pushes_11  right_needs_push_11  -51.41592653589793
    right_pushes_11  right_force_max_11  151.41592653589794
    MARKER    'MARKER'                 'INTEND'
    position_12  position_update_12  1
    position_12  left_depth_min_12  1
    position_12  left_depth_max_12  -1
    position_12  left_reaction_min_12  100
    position_12  left_reaction_max_12  -100
    position_12  left_force_min_12  -100
    position_12  left_force_max_12  100
    position_12  right_depth_min_12  -1
    position_12  right_depth_max_12  1
    position_12  right_reaction_min_12  -100
    position_12  right_reaction_max_12  100
    position_12  right_force_min_12  100
    position_12  right_force_max_12  -100
    position_12  position_update_13  -1
    angle_12  angle_update_12  1
    angle_12  left_depth_min_12  -1
    angle_12  left_depth_max_12  1
    angle_12  left_reaction_min_12  -100
    angle_12  left_reaction_max_12  100
    angle_12  left_force_min_12  100
    angle_12  left_force_max_12  -100
    angle_12  right_depth_min_12  1
    angle_12  right_depth_max_12  -1
    angle_12  right_reaction_min_12  100
    angle_12  right_reaction_max_12  -100
    angle_12  right_force_min_12  -100
    angle_12  right_force_max_12  100
    angle_12  angle_update_13  -1
    angle_12  speed_update_13  -0.5
    angle_12  spin_update_13  -1
    speed_12  speed_update_12  1
    speed_12  left_reaction_min_12  10
    speed_12  left_reaction_max_12  -10
    speed_12  left_force_min_12  -10
    speed_12  left_force_max_12  10
    speed_12  right_reaction_min_12  -10
    speed_12  right_reaction_max_12  10
    speed_12  right_force_min_12  10
    speed_12  right_force_max_12  -10
    speed_12  position_update_13  -0.05
    speed_12  speed_update_13  -1
    spin_12   spin_update_12  1
    spin_12   left_reaction_min_12  -10
    spin_12   left_reaction_max_12  10
    spin_12   left_force_min_12  10
    spin_12   left_force_max_12  -10
    spin_12   right_reaction_min_12  10
    spin_12   right_reaction_max_12  -10
    spin_12   right_force_min_12  -10
    spin_12   right_force_max_12  10
    spin_12   angle_update_13  -0.05
    spin_12   spin_update_13  -1
    force_12  speed_update_13  -0.05
    force_12  spin_update_13  -0.05
    left_force_12  left_needs_touch_12  1
    left_force_12  left_needs_push_12  1
    left_force_12  left_force_min_12  -1
    left_force_12  left_force_max_12  1
    left_force_12  spin_update_13  0.05
    MARKER    'MARKER'                 'INTORG'
    left_touches_12  left_depth_min_12  1.3141592653589793
    left_touches_12  left_depth_max_12  -0.3141592653589793
    left_touches_12  left_needs_touch_12  -51.41592653589793
    left_touches_12  left_force_min_12  20
    left_pushes_12  left_reaction_min_12  151.41592653589794
    left_pushes_12  left_reaction_max_12  -51.41592653589793
    left_pushes_12  left_needs_push_12  -51.41592653589793
    left_pushes_12  left_force_max_12  151.41592653589794
    MARKER    'MARKER'                 'INTEND'
    right_force_12  right_needs_touch_12  1
    right_force_12  right_needs_push_12  1
    right_force_12  right_force_min_12  -1
    right_force_12  right_force_max_12  1
    right_force_12  spin_update_13  -0.05
    MARKER    'MARKER'                 'INTORG'
    right_touches_12  right_depth_min_12  1.3141592653589793
    right_touches_12  right_depth_max_12  -0.3141592653589793
    right_touches_12  right_needs_touch_12  -51.41592653589793
    right_touches_12  right_force_min_12  20
    right_pushes_12  right_reaction_min_12  151.41592653589794
    right_pushes_12  right_reaction_max_12  -51.41592653589793
    right_pushes_12  right_needs_push_12  -51.41592653589793
    right_pushes_12  right_force_max_12  151.41592653589794
    MARKER    'MARKER'                 'INTEND'
    position_13  position_update_13  1
    position_13  left_depth_min_13  1
    position_13  left_depth_max_13  -1
    position_13  left_reaction_min_13  100
    position_13  left_reaction_max_13  -100
    position_13  left_force_min_13  -100
    position_13  left_force_max_13  100
    position_13  right_depth_min_13  -1
    position_13  right_depth_max_13  1
    position_13  right_reaction_min_13  -100
    position_13  right_reaction_max_13  100
    position_13  right_force_min_13  100
    position_13  right_force_max_13  -100
    position_13  position_update_14  -1
    angle_13  angle_update_13  1
    angle_13  left_depth_min_13  -1
    angle_13  left_depth_max_13  1
    angle_13  left_reaction_min_13  -100
    angle_13  left_reaction_max_13  100
    angle_13  left_force_min_13  100
    angle_13  left_force_max_13  -100
    angle_13  right_depth_min_13  1
    angle_13  right_depth_max_13  -1
    angle_13  right_reaction_min_13  100
    angle_13  right_reaction_max_13  -100
    angle_13  right_force_min_13  -100
    angle_13  right_force_max_13  100
    angle_13  angle_update_14  -1
    angle_13  speed_update_14  -0.5
    angle_13  spin_update_14  -1
    speed_13  speed_update_13  1
    speed_13  left_reaction_min_13  10
    speed_13  left_reaction_max_13  -10
    speed_13  left_force_min_13  -10
    speed_13  left_force_max_13  10
    speed_13  right_reaction_min_13  -10
    speed_13  right_reaction_max_13  10
    speed_13  right_force_min_13  10
    speed_13  right_force_max_13  -10
    speed_13  position_update_14  -0.05
    speed_13  speed_update_14  -1
    spin_13   spin_update_13  1
    spin_13   left_reaction_min_13  -10
    spin_13   left_reaction_max_13  10
    spin_13   left_force_min_13  10
    spin_13   left_force_max_13  -10
    spin_13   right_reaction_min_13  10
    spin_13   right_reaction_max_13  -10
    spin_13   right_force_min_13  -10
    spin_13   right_force_max_13  10
    spin_13   angle_update_14  -0.05
    spin_13   spin_update_14  -1
    force_13  speed_update_14  -0.05
    force_13  spin_update_14  -0.05
    left_force_13  left_needs_touch_13  1
    left_force_13  left_needs_push_13  1
    left_force_13  left_force_min_13  -1
    left_force_13  left_force_max_13  1
    left_force_13  spin_update_14  0.05
    MARKER    'MARKER'                 'INTORG'
    left_touches_13  left_depth_min_13  1.3141592653589793
    left_touches_13  left_depth_max_13  -0.3141592653589793
    left_touches_13  left_needs_touch_13  -51.41592653589793
    left_touches_13  left_force_min_13  20
    left_pushes_13  left_reaction_min_13  151.41592653589794
    left_pushes_13  left_reaction_max_13  -51.41592653589793
    left_pushes_13  left_needs_push_13  -51.41592653589793
    left_pushes_13  left_force_max_13  151.41592653589794
    MARKER    'MARKER'                 'INTEND'
    right_force_13  right_needs_touch_13  1
    right_force_13  right_needs_push_13  1
    right_force_13  right_force_min_13  -1
    right_force_13  right_force_max_13  1
    right_force_13  spin_update_14  -0.05
    MARKER    'MARKER'                 'INTORG'
    right_touches_13  right_depth_min_13  1.3141592653589793
    right_touches_13  right_depth_max_13  -0.3141592653589793
    right_touches_13  right_needs_touch_13  -51.41592653589793
    right_touches_13  right_force_min_13  20
    right_pushes_13  right_reaction_min_13  151.41592653589794
    right_pushes_13  right_reaction_max_13  -51.41592653589793
    right_pushes_13  right_needs_push_13  -51.41592653589793
    right_pushes_13  right_force_max_13  151.41592653589794
    MARKER    'MARKER'                 'INTEND'
    position_14  position_update_14  1
    position_14  left_depth_min_14  1
    position_14  left_depth_max_14  -1
    position_14  left_reaction_min_14  100
    position_14  left_reaction_max_14  -100
    position_14  left_force_min_14  -100
    position_14  left_force_max_14  100
    position_14  right_depth_min_14  -1
    position_14  right_depth_max_14  1
    position_14  right_reaction_min_14  -100
    position_14  right_reaction_max_14  100
    position_14  right_force_min_14  100
    position_14  right_force_max_14  -100
    position_14  position_update_15  -1
    angle_14  angle_update_14  1
    angle_14  left_depth_min_14  -1
    angle_14  left_depth_max_14  1
    angle_14  left_reaction_min_14  -100
    angle_14  left_reaction_max_14  100
    angle_14  left_force_min_14  100
    angle_14  left_force_max_14  -100
    angle_14  right_depth_min_14  1
    angle_14  right_depth_max_14  -1
    angle_14  right_reaction_min_14  100
    angle_14  right_reaction_max_14  -100
    angle_14  right_force_min_14  -100
    angle_14  right_force_max_14  100
    angle_14  angle_update_15  -1
    angle_14  speed_update_15  -0.5
    angle_14  spin_update_15  -1
    speed_14  speed_update_14  1
    speed_14  left_reaction_min_14  10
    speed_14  left_reaction_max_14  -10
    speed_14  left_force_min_14  -10
    speed_14  left_force_max_14  10
    speed_14  right_reaction_min_14  -10
    speed_14  right_reaction_max_14  10
    speed_14  right_force_min_14  10
    speed_14  right_force_max_14  -10
    speed_14  position_update_15  -0.05
    speed_14  speed_update_15  -1
    spin_14   spin_update_14  1
    spin_14   left_reaction_min_14  -10
    spin_14   left_reaction_max_14  10
    spin_14   left_force_min_14  10
    spin_14   left_force_max_14  -10
    spin_14   right_reaction_min_14  10
    spin_14   right_reaction_max_14  -10
    spin_14   right_force_min_14  -10
    spin_14   right_force_max_14  10
    spin_14   angle_update_15  -0.05
    spin_14   spin_update_15  -1
    force_14  speed_update_15  -0.05
    force_14  spin_update_15  -0.05
    left_force_14  left_needs_touch_14  1
    left_force_14  left_needs_push_14  1
    left_force_14  left_force_min_14  -1
    left_force_14  left_force_max_14  1
    left_force_14  spin_update_15  0.05
    MARKER    'MARKER'                 'INTORG'
    left_touches_14  left_depth_min_14  1.3141592653589793
    left_touches_14  left_depth_max_14  -0.3141592653589793
    left_touches_14  left_needs_touch_14  -51.41592653589793
    left_touches_14  left_force_min_14  20
    left_pushes_14  left_reaction_min_14  151.41592653589794
    left_pushes_14  left_reaction_max_14  -51.41592653589793
    left_pushes_14  left_needs_push_14  -51.41592653589793
    left_pushes_14  left_force_max_14  151.41592653589794
    MARKER    'MARKER'                 'INTEND'
    right_force_14  right_needs_touch_14  1
    right_force_14  right_needs_push_14  1
    right_force_14  right_force_min_14  -1
    right_force_14  right_force_max_14  1
    right_force_14  spin_update_15  -0.05
    MARKER    'MARKER'                 'INTORG'
    right_touches_14  right_depth_min_14  1.3141592653589793
    right_touches_14  right_depth_max_14  -0.3141592653589793
    right_touches_14  right_needs_touch_14  -51.41592653589793
    right_touches_14  right_force_min_14  20
    right_pushes_14  right_reaction_min_14  151.41592653589794
    right_pushes_14  right_reaction_max_14  -51.41592653589793
    right_pushes_14  right_needs_push_14  -51.41592653589793
    right_pushes_14  right_force_max_14  151.41592653589794
    MARKER    'MARKER'                 'INTEND'
    position_15  position_update_15  1
    position_15  left_depth_min_15  1
    position_15  left_depth_max_15  -1
    position_15  left_reaction_min_15  100
    position_15  left_reaction_max_15  -100
    position_15  left_force_min_15  -100
    position_15  left_force_max_15  100
    position_15  right_depth_min_15  -1
    position_15  right_depth_max_15  1
    position_15  right_reaction_min_15  -100
    position_15  right_reaction_max_15  100
    position_15  right_force_min_15  100
    position_15  right_force_max_15  -100
    position_15  position_update_16  -1
    angle_15  angle_update_15  1
    angle_15  left_depth_min_15  -1
    angle_15  left_depth_max_15  1
    angle_15  left_reaction_min_15  -100
    angle_15  left_reaction_max_15  100
    angle_15  left_force_min_15  100
    angle_15  left_force_max_15  -100
    angle_15  right_depth_min_15  1
    angle_15  right_depth_max_15  -1
    angle_15  right_reaction_min_15  100
    angle_15  right_reaction_max_15  -100
    angle_15  right_force_min_15  -100
    angle_15  right_force_max_15  100
    angle_15  angle_update_16  -1
    angle_15  speed_update_16  -0.5
    angle_15  spin_update_16  -1
    speed_15  speed_update_15  1
    speed_15  left_reaction_min_15  10
    speed_15  left_reaction_max_15  -10
    speed_15  left_force_min_15  -10
    speed_15  left_force_max_15  10
    speed_15  right_reaction_min_15  -10
    speed_15  right_reaction_max_15  10
    speed_15  right_force_min_15  10
    speed_15  right_force_max_15  -10
    speed_15  position_update_16  -0.05
    speed_15  speed_update_16  -1
    spin_15   spin_update_15  1
    spin_15   left_reaction_min_15  -10
    spin_15   left_reaction_max_15  10
    spin_15   left_force_min_15  10
    spin_15   left_force_max_15  -10
    spin_15   right_reaction_min_15  10
    spin_15   right_reaction_max_15  -10
    spin_15   right_force_min_15  -10
    spin_15   right_force_max_15  10
    spin_15   angle_update_16  -0.05
    spin_15   spin_update_16  -1
    force_15  speed_update_16  -0.05
    force_15  spin_update_16  -0.05
    left_force_15  left_needs_touch_15  1
    left_force_15  left_needs_push_15  1
    left_force_15  left_force_min_15  -1
    left_force_15  left_force_max_15  1
    left_force_15  spin_update_16  0.05
    MARKER    'MARKER'                 'INTORG'
    left_touches_15  left_depth_min_15  1.3141592653589793
    left_touches_15  left_depth_max_15  -0.3141592653589793
    left_touches_15  left_needs_touch_15  -51.41592653589793
    left_touches_15  left_force_min_15  20
    left_pushes_15  left_reaction_min_15  151.41592653589794
    left_pushes_15  left_reaction_max_15  -51.41592653589793
    left_pushes_15  left_needs_push_15  -51.41592653589793
    left_pushes_15  left_force_max_15  151.41592653589794
    MARKER    'MARKER'                 'INTEND'
    right_force_15  right_needs_touch_15  1
    right_force_15  right_needs_push_15  1
    right_force_15  right_force_min_15  -1
    right_force_15  right_force_max_15  1
    right_force_15  spin_update_16  -0.05
    MARKER    'MARKER'                 'INTORG'
    right_touches_15  right_depth_min_15  1.3141592653589793
    right_touches_15  right_depth_max_15  -0.3141592653589793
    right_touches_15  right_needs_touch_15  -51.41592653589793
    right_touches_15  right_force_min_15  20
    right_pushes_15  right_reaction_min_15  151.41592653589794
    right_pushes_15  right_reaction_max_15  -51.41592653589793
    right_pushes_15  right_needs_push_15  -51.41592653589793
    right_pushes_15  right_force_max_15  151.41592653589794
    MARKER    'MARKER'                 'INTEND'
    position_16  position_update_16  1
    position_16  left_depth_min_16  1
    position_16  left_depth_max_16  -1
    position_16  left_reaction_min_16  100
    position_16  left_reaction_max_16  -100
    position_16  left_force_min_16  -100
    position_16  left_force_max_16  100
    position_16  right_depth_min_16  -1
    position_16  right_depth_max_16  1
    position_16  right_reaction_min_16  -100
    position_16  right_reaction_max_16  100
    position_16  right_force_min_16  100
    position_16  right_force_max_16  -100
    position_16  position_update_17  -1
    angle_16  angle_update_16  1
    angle_16  left_depth_min_16  -1
    angle_16  left_depth_max_16  1
    angle_16  left_reaction_min_16  -100
    angle_16  left_reaction_max_16  100
    angle_16  left_force_min_16  100
    angle_16  left_force_max_16  -100
    angle_16  right_depth_min_16  1
    angle_16  right_depth_max_16  -1
    angle_16  right_reaction_min_16  100
    angle_16  right_reaction_max_16  -100
    angle_16  right_force_min_16  -100
    angle_16  right_force_max_16  100
    angle_16  angle_update_17  -1
    angle_16  speed_update_17  -0.5
    angle_16  spin_update_17  -1
    speed_16  speed_update_16  1
    speed_16  left_reaction_min_16  10
    speed_16  left_reaction_max_16  -10
    speed_16  left_force_min_16  -10
    speed_16  left_force_max_16  10
    speed_16  right_reaction_min_16  -10
    speed_16  right_reaction_max_16  10
    speed_16  right_force_min_16  10
    speed_16  right_force_max_16  -10
    speed_16  position_update_17  -0.05
    speed_16  speed_update_17  -1
    spin_16   spin_update_16  1
    spin_16   left_reaction_min_16  -10
    spin_16   left_reaction_max_16  10
    spin_16   left_force_min_16  10
    spin_16   left_force_max_16  -10
    spin_16   right_reaction_min_16  10
    spin_16   right_reaction_max_16  -10
    spin_16   right_force_min_16  -10
    spin_16   right_force_max_16  10
    spin_16   angle_update_17  -0.05
    spin_16   spin_update_17  -1
    force_16  speed_update_17  -0.05
    force_16  spin_update_17  -0.05
    left_force_16  left_needs_touch_16  1
    left_force_16  left_needs_push_16  1
    left_force_16  left_force_min_16  -1
    left_force_16  left_force_max_16  1
    left_force_16  spin_update_17  0.05
    MARKER    'MARKER'                 'INTORG'
    left_touches_16  left_depth_min_16  1.3141592653589793
    left_touches_16  left_depth_max_16  -0.3141592653589793
    left_touches_16  left_needs_touch_16  -51.41592653589793
    left_touches_16  left_force_min_16  20
    left_pushes_16  left_reaction_min_16  151.41592653589794
    left_pushes_16  left_reaction_max_16  -51.41592653589793
    left_pushes_16  left_needs_push_16  -51.41592653589793
    left_pushes_16  left_force_max_16  151.41592653589794
    MARKER    'MARKER'                 'INTEND'
    right_force_16  right_needs_touch_16  1
    right_force_16  right_needs_push_16  1
    right_force_16  right_force_min_16  -1
    right_force_16  right_force_max_16  1
    right_force_16  spin_update_17  -0.05
    MARKER    'MARKER'                 'INTORG'
    right_touches_16  right_depth_min_16  1.3141592653589793
    right_touches_16  right_depth_max_16  -0.3141592653589793
    right_touches_16  right_needs_touch_16  -51.41592653589793
    right_touches_16  right_force_min_16  20
    right_pushes_16  right_reaction_min_16  151.41592653589794
    right_pushes_16  right_reaction_max_16  -51.41592653589793
    right_pushes_16  right_needs_push_16  -51.41592653589793
    right_pushes_16  right_force_max_16  151.41592653589794
    MARKER    'MARKER'                 'INTEND'
    position_17  position_update_17  1
    position_17  left_depth_min_17  1
    position_17  left_depth_max_17  -1
    position_17  left_reaction_min_17  100
    position_17  left_reaction_max_17  -100
    position_17  left_force_min_17  -100
    position_17  left_force_max_17  100
    position_17  right_depth_min_17  -1
    position_17  right_depth_max_17  1
    position_17  right_reaction_min_17  -100
    position_17  right_reaction_max_17  100
    position_17  right_force_min_17  100
    position_17  right_force_max_17  -100
    position_17  position_update_18  -1
    angle_17  angle_update_17  1
    angle_17  left_depth_min_17  -1
    angle_17  left_depth_max_17  1
    angle_17  left_reaction_min_17  -100
    angle_17  left_reaction_max_17  100
    angle_17  left_force_min_17  100
    angle_17  left_force_max_17  -100
    angle_17  right_depth_min_17  1
    angle_17  right_depth_max_17  -1
    angle_17  right_reaction_min_17  100
    angle_17  right_reaction_max_17  -100
    angle_17  right_force_min_17  -100
    angle_17  right_force_max_17  100
    angle_17  angle_update_18  -1
    angle_17  speed_update_18  -0.5
    angle_17  spin_update_18  -1
    speed_17  speed_update_17  1
    speed_17  left_reaction_min_17  10
    speed_17  left_reaction_max_17  -10
    speed_17  left_force_min_17  -10
    speed_17  left_force_max_17  10
    speed_17  right_reaction_min_17  -10
    speed_17  right_reaction_max_17  10
    speed_17  right_force_min_17  10
    speed_17  right_force_max_17  -10
    speed_17  position_update_18  -0.05
    speed_17  speed_update_18  -1
    spin_17   spin_update_17  1
    spin_17   left_reaction_min_17  -10
    spin_17   left_reaction_max_17  10
    spin_17   left_force_min_17  10
    spin_17   left_force_max_17  -10
    spin_17   right_reaction_min_17  10
    spin_17   right_reaction_max_17  -10
    spin_17   right_force_min_17  -10
    spin_17   right_force_max_17  10
    spin_17   angle_update_18  -0.05
    spin_17   spin_update_18  -1
    force_17  speed_update_18  -0.05
    force_17  spin_update_18  -0.05
    left_force_17  left_needs_touch_17  1
    left_force_17  left_needs_push_17  1
    left_force_17  left_force_min_17  -1
    left_force_17  left_force_max_17  1
    left_force_17  spin_update_18  0.05
    MARKER    'MARKER'                 'INTORG'
    left_touches_17  left_depth_min_17  1.3141592653589793
    left_touches_17  left_depth_max_17  -0.3141592653589793
    left_touches_17  left_needs_touch_17  -51.41592653589793
    left_touches_17  left_force_min_17  20
    left_pushes_17  left_reaction_min_17  151.41592653589794
    left_pushes_17  left_reaction_max_17  -51.41592653589793
    left_pushes_17  left_needs_push_17  -51.41592653589793
    left_pushes_17  left_force_max_17  151.41592653589794
    MARKER    'MARKER'                 'INTEND'
    right_force_17  right_needs_touch_17  1
    right_force_17  right_needs_push_17  1
    right_force_17  right_force_min_17  -1
    right_force_17  right_force_max_17  1
    right_force_17  spin_update_18  -0.05
    MARKER    'MARKER'                 'INTORG'
    right_touches_17  right_depth_min_17  1.3141592653589793
    right_touches_17  right_depth_max_17  -0.3141592653589793
    right_touches_17  right_needs_touch_17  -51.41592653589793
    right_touches_17  right_force_min_17  20
    right_pushes_17  right_reaction_min_17  151.41592653589794
    right_pushes_17  right_reaction_max_17  -51.41592653589793
    right_pushes_17  right_needs_push_17  -51.41592653589793
    right_pushes_17  right_force_max_17  151.41592653589794
    MARKER    'MARKER'                 'INTEND'
    position_18  position_update_18  1
    position_18  left_depth_min_18  1
    position_18  left_depth_max_18  -1
    position_18  left_reaction_min_18  100
    position_18  left_reaction_max_18  -100
    position_18  left_force_min_18  -100
    position_18  left_force_max_18  100
    position_18  right_depth_min_18  -1
    position_18  right_depth_max_18  1
    position_18  right_reaction_min_18  -100
    position_18  right_reaction_max_18  100
    position_18  right_force_min_18  100
    position_18  right_force_max_18  -100
    position_18  position_update_19  -1
    angle_18  angle_update_18  1
    angle_18  left_depth_min_18  -1
    angle_18  left_depth_max_18  1
    angle_18  left_reaction_min_18  -100
    angle_18  left_reaction_max_18  100
    angle_18  left_force_min_18  100
    angle_18  left_force_max_18  -100
    angle_18  right_depth_min_18  1
    angle_18  right_depth_max_18  -1
    angle_18  right_reaction_min_18  100
    angle_18  right_reaction_max_18  -100
    angle_18  right_force_min_18  -100
    angle_18  right_force_max_18  100
    angle_18  angle_update_19  -1
    angle_18  speed_update_19  -0.5
    angle_18  spin_update_19  -1
    speed_18  speed_update_18  1
    speed_18  left_reaction_min_18  10
    speed_18  left_reaction_max_18  -10
    speed_18  left_force_min_18  -10
    speed_18  left_force_max_18  10
    speed_18  right_reaction_min_18  -10
    speed_18  right_reaction_max_18  10
    speed_18  right_force_min_18  10
    speed_18  right_force_max_18  -10
    speed_18  position_update_19  -0.05
    speed_18  speed_update_19  -1
    spin_18   spin_update_18  1
    spin_18   left_reaction_min_18  -10
    spin_18   left_reaction_max_18  10
    spin_18   left_force_min_18  10
    spin_18   left_force_max_18  -10
    spin_18   right_reaction_min_18  10
    spin_18   right_reaction_max_18  -10
    spin_18   right_force_min_18  -10
    spin_18   right_force_max_18  10
    spin_18   angle_update_19  -0.05
    spin_18   spin_update_19  -1
    force_18  speed_update_19  -0.05
    force_18  spin_update_19  -0.05
    left_force_18  left_needs_touch_18  1
    left_force_18  left_needs_push_18  1
    left_force_18  left_force_min_18  -1
    left_force_18  left_force_max_18  1
    left_force_18  spin_update_19  0.05
    MARKER    'MARKER'                 'INTORG'
    left_touches_18  left_depth_min_18  1.3141592653589793
    left_touches_18  left_depth_max_18  -0.3141592653589793
    left_touches_18  left_needs_touch_18  -51.41592653589793
    left_touches_18  left_force_min_18  20
    left_pushes_18  left_reaction_min_18  151.41592653589794
    left_pushes_18  left_reaction_max_18  -51.41592653589793
    left_pushes_18  left_needs_push_18  -51.41592653589793
    left_pushes_18  left_force_max_18  151.41592653589794
    MARKER    'MARKER'                 'INTEND'
    right_force_18  right_needs_touch_18  1
    right_force_18  right_needs_push_18  1
    right_force_18  right_force_min_18  -1
    right_force_18  right_force_max_18  1
    right_force_18  spin_update_19  -0.05
    MARKER    'MARKER'                 'INTORG'
    right_touches_18  right_depth_min_18  1.3141592653589793
    right_touches_18  right_depth_max_18  -0.3141592653589793
    right_touches_18  right_needs_touch_18  -51.41592653589793
    right_touches_18  right_force_min_18  20
    right_pushes_18  right_reaction_min_18  151.41592653589794
    right_pushes_18  right_reaction_max_18  -51.41592653589793
    right_pushes_18  right_needs_push_18  -51.41592653589793
    right_pushes_18  right_force_max_18  151.41592653589794
    MARKER    'MARKER'                 'INTEND'
    position_19  position_update_19  1
    position_19  left_depth_min_19  1
    position_19  left_depth_max_19  -1
    position_19  left_reaction_min_19  100
    position_19  left_reaction_max_19  -100
    position_19  left_force_min_19  -100
    position_19  left_force_max_19  100
    position_19  right_depth_min_19  -1
    position_19  right_depth_max_19  1
    position_19  right_reaction_min_19  -100
    position_19  right_reaction_max_19  100
    position_19  right_force_min_19  100
    position_19  right_force_max_19  -100
    position_19  position_update_20  -1
    angle_19  angle_update_19  1
    angle_19  left_depth_min_19  -1
    angle_19  left_depth_max_19  1
    angle_19  left_reaction_min_19  -100
    angle_19  left_reaction_max_19  100
    angle_19  left_force_min_19  100
    angle_19  left_force_max_19  -100
    angle_19  right_depth_min_19  1
    angle_19  right_depth_max_19  -1
    angle_19  right_reaction_min_19  100
    angle_19  right_reaction_max_19  -100
    angle_19  right_force_min_19  -100
    angle_19  right_force_max_19  100
    angle_19  angle_update_20  -1
    angle_19  speed_update_20  -0.5
    angle_19  spin_update_20  -1
    speed_19  speed_update_19  1
    speed_19  left_reaction_min_19  10
    speed_19  left_reaction_max_19  -10
    speed_19  left_force_min_19  -10
    speed_19  left_force_max_19  10
    speed_19  right_reaction_min_19  -10
    speed_19  right_reaction_max_19  10
    speed_19  right_force_min_19  10
    speed_19  right_force_max_19  -10
    speed_19  position_update_20  -0.05
    speed_19  speed_update_20  -1
    spin_19   spin_update_19  1
    spin_19   left_reaction_min_19  -10
    spin_19   left_reaction_max_19  10
    spin_19   left_force_min_19  10
    spin_19   left_force_max_19  -10
    spin_19   right_reaction_min_19  10
    spin_19   right_reaction_max_19  -10
    spin_19   right_force_min_19  -10
    spin_19   right_force_max_19  10
    spin_19   angle_update_20  -0.05
    spin_19   spin_update_20  -1
    force_19  speed_update_20  -0.05
    force_19  spin_update_20  -0.05
    left_force_19  left_needs_touch_19  1
    left_force_19  left_needs_push_19  1
    left_force_19  left_force_min_19  -1
    left_force_19  left_force_max_19  1
    left_force_19  spin_update_20  0.05
    MARKER    'MARKER'                 'INTORG'
    left_touches_19  left_depth_min_19  1.3141592653589793
    left_touches_19  left_depth_max_19  -0.3141592653589793
    left_touches_19  left_needs_touch_19  -51.41592653589793
    left_touches_19  left_force_min_19  20
    left_pushes_19  left_reaction_min_19  151.41592653589794
    left_pushes_19  left_reaction_max_19  -51.41592653589793
    left_pushes_19  left_needs_push_19  -51.41592653589793
    left_pushes_19  left_force_max_19  151.41592653589794
    MARKER    'MARKER'                 'INTEND'
    right_force_19  right_needs_touch_19  1
    right_force_19  right_needs_push_19  1
    right_force_19  right_force_min_19  -1
    right_force_19  right_force_max_19  1
    right_force_19  spin_update_20  -0.05
    MARKER    'MARKER'                 'INTORG'
    right_touches_19  right_depth_min_19  1.3141592653589793
    right_touches_19  right_depth_max_19  -0.3141592653589793
    right_touches_19  right_needs_touch_19  -51.41592653589793
    right_touches_19  right_force_min_19  20
    right_pushes_19  right_reaction_min_19  151.41592653589794
    right_pushes_19  right_reaction_max_19  -51.41592653589793
    right_pushes_19  right_needs_push_19  -51.41592653589793
    right_pushes_19  right_force_max_19  151.41592653589794
    MARKER    'MARKER'                 'INTEND'
    position_20  position_update_20  1
    angle_20  angle_update_20  1
    speed_20  speed_update_20  1
    spin_20   spin_update_20  1
RHS
    RHS       left_depth_min_0  0.8141592653589793
    RHS       left_depth_max_0  0.5
    RHS       left_reaction_min_0  91.41592653589794
    RHS       left_reaction_max_0  60
    RHS       left_force_min_0  80
    RHS       left_force_max_0  91.41592653589794
    RHS       right_depth_min_0  0.8141592653589793
    RHS       right_depth_max_0  0.5
    RHS       right_reaction_min_0  111.41592653589794
    RHS       right_reaction_max_0  40
    RHS       right_force_min_0  60
    RHS       right_force_max_0  111.41592653589794
    RHS       position_update_1  0.05
    RHS       speed_update_1  1
    RHS       left_depth_min_1  0.8141592653589793
    RHS       left_depth_max_1  0.5
    RHS       left_reaction_min_1  101.41592653589794
    RHS       left_reaction_max_1  50
    RHS       left_force_min_1  70
    RHS       left_force_max_1  101.41592653589794
    RHS       right_depth_min_1  0.8141592653589793
    RHS       right_depth_max_1  0.5
    RHS       right_reaction_min_1  101.41592653589794
    RHS       right_reaction_max_1  50
    RHS       right_force_min_1  70
    RHS       right_force_max_1  101.41592653589794
    RHS       left_depth_min_2  0.8141592653589793
    RHS       left_depth_max_2  0.5
    RHS       left_reaction_min_2  101.41592653589794
    RHS       left_reaction_max_2  50
    RHS       left_force_min_2  70
    RHS       left_force_max_2  101.41592653589794
    RHS       right_depth_min_2  0.8141592653589793
    RHS       right_depth_max_2  0.5
    RHS       right_reaction_min_2  101.41592653589794
    RHS       right_reaction_max_2  50
    RHS       right_force_min_2  70
    RHS       right_force_max_2  101.41592653589794
    RHS       left_depth_min_3  0.8141592653589793
    RHS       left_depth_max_3  0.5
    RHS       left_reaction_min_3  101.41592653589794
    RHS       left_reaction_max_3  50
    RHS       left_force_min_3  70
    RHS       left_force_max_3  101.41592653589794
    RHS       right_depth_min_3  0.8141592653589793
    RHS       right_depth_max_3  0.5
    RHS       right_reaction_min_3  101.41592653589794
    RHS       right_reaction_max_3  50
    RHS       right_force_min_3  70
    RHS       right_force_max_3  101.41592653589794
    RHS       left_depth_min_4  0.8141592653589793
    RHS       left_depth_max_4  0.5
    RHS       left_reaction_min_4  101.41592653589794
    RHS       left_reaction_max_4  50
    RHS       left_force_min_4  70
    RHS       left_force_max_4  101.41592653589794
    RHS       right_depth_min_4  0.8141592653589793
    RHS       right_depth_max_4  0.5
    RHS       right_reaction_min_4  101.41592653589794
    RHS       right_reaction_max_4  50
    RHS       right_force_min_4  70
    RHS       right_force_max_4  101.41592653589794
    RHS       left_depth_min_5  0.8141592653589793
    RHS       left_depth_max_5  0.5
    RHS       left_reaction_min_5  101.41592653589794
    RHS       left_reaction_max_5  50
    RHS       left_force_min_5  70
    RHS       left_force_max_5  101.41592653589794
    RHS       right_depth_min_5  0.8141592653589793
    RHS       right_depth_max_5  0.5
    RHS       right_reaction_min_5  101.41592653589794
    RHS       right_reaction_max_5  50
    RHS       right_force_min_5  70
    RHS       right_force_max_5  101.41592653589794
    RHS       left_depth_min_6  0.8141592653589793
    RHS       left_depth_max_6  0.5
    RHS       left_reaction_min_6  101.41592653589794
    RHS       left_reaction_max_6  50
    RHS       left_force_min_6  70
    RHS       left_force_max_6  101.41592653589794
    RHS       right_depth_min_6  0.8141592653589793
    RHS       right_depth_max_6  0.5
    RHS       right_reaction_min_6  101.41592653589794
    RHS       right_reaction_max_6  50
    RHS       right_force_min_6  70
    RHS       right_force_max_6  101.41592653589794
    RHS       left_depth_min_7  0.8141592653589793
    RHS       left_depth_max_7  0.5
    RHS       left_reaction_min_7  101.41592653589794
    RHS       left_reaction_max_7  50
    RHS       left_force_min_7  70
    RHS       left_force_max_7  101.41592653589794
    RHS       right_depth_min_7  0.8141592653589793
    RHS       right_depth_max_7  0.5
    RHS       right_reaction_min_7  101.41592653589794
    RHS       right_reaction_max_7  50
    RHS       right_force_min_7  70
    RHS       right_force_max_7  101.41592653589794
    RHS       left_depth_min_8  0.8141592653589793
    RHS       left_depth_max_8  0.5
    RHS       left_reaction_min_8  101.41592653589794
    RHS       left_reaction_max_8  50
    RHS       left_force_min_8  70
    RHS       left_force_max_8  101.41592653589794
    RHS       right_depth_min_8  0.8141592653589793
    RHS       right_depth_max_8  0.5
    RHS       right_reaction_min_8  101.41592653589794
    RHS       right_reaction_max_8  50
    RHS       right_force_min_8  70
    RHS       right_force_max_8  101.41592653589794
    RHS       left_depth_min_9  0.8141592653589793
    RHS       left_depth_max_9  0.5
    RHS       left_reaction_min_9  101.41592653589794
    RHS       left_reaction_max_9  50
    RHS       left_force_min_9  70
    RHS       left_force_max_9  101.41592653589794
    RHS       right_depth_min_9  0.8141592653589793
    RHS       right_depth_max_9  0.5
    RHS       right_reaction_min_9  101.41592653589794
    RHS       right_reaction_max_9  50
    RHS       right_force_min_9  70
    RHS       right_force_max_9  101.41592653589794
    RHS       left_depth_min_10  0.8141592653589793
    RHS       left_depth_max_10  0.5
    RHS       left_reaction_min_10  101.41592653589794
    RHS       left_reaction_max_10  50
    RHS       left_force_min_10  70
    RHS       left_force_max_10  101.41592653589794
    RHS       right_depth_min_10  0.8141592653589793
    RHS       right_depth_max_10  0.5
    RHS       right_reaction_min_10  101.41592653589794
    RHS       right_reaction_max_10  50
    RHS       right_force_min_10  70
    RHS       right_force_max_10  101.41592653589794
    RHS       left_depth_min_11  0.8141592653589793
    RHS       left_depth_max_11  0.5
    RHS       left_reaction_min_11  101.41592653589794
    RHS       left_reaction_max_11  50
    RHS       left_force_min_11  70
    RHS       left_force_max_11  101.41592653589794
    RHS       right_depth_min_11  0.8141592653589793
    RHS       right_depth_max_11  0.5
    RHS       right_reaction_min_11  101.41592653589794
    RHS       right_reaction_max_11  50
    RHS       right_force_min_11  70
    RHS       right_force_max_11  101.41592653589794
    RHS       left_depth_min_12  0.8141592653589793
    RHS       left_depth_max_12  0.5
    RHS       left_reaction_min_12  101.41592653589794
    RHS       left_reaction_max_12  50
    RHS       left_force_min_12  70
    RHS       left_force_max_12  101.41592653589794
    RHS       right_depth_min_12  0.8141592653589793
    RHS       right_depth_max_12  0.5
    RHS       right_reaction_min_12  101.41592653589794
    RHS       right_reaction_max_12  50
    RHS       right_force_min_12  70
    RHS       right_force_max_12  101.41592653589794
    RHS       left_depth_min_13  0.8141592653589793
    RHS       left_depth_max_13  0.5
    RHS       left_reaction_min_13  101.41592653589794
    RHS       left_reaction_max_13  50
    RHS       left_force_min_13  70
    RHS       left_force_max_13  101.41592653589794
    RHS       right_depth_min_13  0.8141592653589793
    RHS       right_depth_max_13  0.5
    RHS       right_reaction_min_13  101.41592653589794
    RHS       right_reaction_max_13  50
    RHS       right_force_min_13  70
    RHS       right_force_max_13  101.41592653589794
    RHS       left_depth_min_14  0.8141592653589793
    RHS       left_depth_max_14  0.5
    RHS       left_reaction_min_14  101.41592653589794
    RHS       left_reaction_max_14  50
    RHS       left_force_min_14  70
    RHS       left_force_max_14  101.41592653589794
    RHS       right_depth_min_14  0.8141592653589793
    RHS       right_depth_max_14  0.5
    RHS       right_reaction_min_14  101.41592653589794
    RHS       right_reaction_max_14  50
    RHS       right_force_min_14  70
    RHS       right_force_max_14  101.41592653589794
    RHS       left_depth_min_15  0.8141592653589793
    RHS       left_depth_max_15  0.5
    RHS       left_reaction_min_15  101.41592653589794
    RHS       left_reaction_max_15  50
    RHS       left_force_min_15  70
    RHS       left_force_max_15  101.41592653589794
    RHS       right_depth_min_15  0.8141592653589793
    RHS       right_depth_max_15  0.5
    RHS       right_reaction_min_15  101.41592653589794
    RHS       right_reaction_max_15  50
    RHS       right_force_min_15  70
    RHS       right_force_max_15  101.41592653589794
    RHS       left_depth_min_16  0.8141592653589793
    RHS       left_depth_max_16  0.5
    RHS       left_reaction_min_16  101.41592653589794
    RHS       left_reaction_max_16  50
    RHS       left_force_min_16  70
    RHS       left_force_max_16  101.41592653589794
    RHS       right_depth_min_16  0.8141592653589793
    RHS       right_depth_max_16  0.5
    RHS       right_reaction_min_16  101.41592653589794
    RHS       right_reaction_max_16  50
    RHS       right_force_min_16  70
    RHS       right_force_max_16  101.41592653589794
    RHS       left_depth_min_17  0.8141592653589793
    RHS       left_depth_max_17  0.5
    RHS       left_reaction_min_17  101.41592653589794
    RHS       left_reaction_max_17  50
    RHS       left_force_min_17  70
    RHS       left_force_max_17  101.41592653589794
    RHS       right_depth_min_17  0.8141592653589793
    RHS       right_depth_max_17  0.5
    RHS       right_reaction_min_17  101.41592653589794
    RHS       right_reaction_max_17  50
    RHS       right_force_min_17  70
    RHS       right_force_max_17  101.41592653589794
    RHS       left_depth_min_18  0.8141592653589793
    RHS       left_depth_max_18  0.5
    RHS       left_reaction_min_18  101.41592653589794
    RHS       left_reaction_max_18  50
    RHS       left_force_min_18  70
    RHS       left_force_max_18  101.41592653589794
    RHS       right_depth_min_18  0.8141592653589793
    RHS       right_depth_max_18  0.5
    RHS       right_reaction_min_18  101.41592653589794
    RHS       right_reaction_max_18  50
    RHS       right_force_min_18  70
    RHS       right_force_max_18  101.41592653589794
    RHS       left_depth_min_19  0.8141592653589793
    RHS       left_depth_max_19  0.5
    RHS       left_reaction_min_19  101.41592653589794
    RHS       left_reaction_max_19  50
    RHS       left_force_min_19  70
    RHS       left_force_max_19  101.41592653589794
    RHS       right_depth_min_19  0.8141592653589793
    RHS       right_depth_max_19  0.5
    RHS       right_reaction_min_19  101.41592653589794
    RHS       right_reaction_max_19  50
    RHS       right_force_min_19  70
    RHS       right_force_max_19  101.41592653589794
BOUNDS
 LO BOUND     force_0   -1
 UP BOUND     force_0   1
 UP BOUND     left_touches_0  1
 UP BOUND     left_pushes_0  1
 UP BOUND     right_touches_0  1
 UP BOUND     right_pushes_0  1
 LO BOUND     position_1  -0.5
 UP BOUND     position_1  0.5
 LO BOUND     angle_1   -0.3141592653589793
 UP BOUND     angle_1   0.3141592653589793
 LO BOUND     speed_1   -1
 UP BOUND     speed_1   1
 LO BOUND     spin_1    -1
 UP BOUND     spin_1    1
 LO BOUND     force_1   -1
 UP BOUND     force_1   1
 UP BOUND     left_touches_1  1
 UP BOUND     left_pushes_1  1
 UP BOUND     right_touches_1  1
 UP BOUND     right_pushes_1  1
 LO BOUND     position_2  -0.5
 UP BOUND     position_2  0.5
 LO BOUND     angle_2   -0.3141592653589793
 UP BOUND     angle_2   0.3141592653589793
 LO BOUND     speed_2   -1
 UP BOUND     speed_2   1
 LO BOUND     spin_2    -1
 UP BOUND     spin_2    1
 LO BOUND     force_2   -1
 UP BOUND     force_2   1
 UP BOUND     left_touches_2  1
 UP BOUND     left_pushes_2  1
 UP BOUND     right_touches_2  1
 UP BOUND     right_pushes_2  1
 LO BOUND     position_3  -0.5
 UP BOUND     position_3  0.5
 LO BOUND     angle_3   -0.3141592653589793
 UP BOUND     angle_3   0.3141592653589793
 LO BOUND     speed_3   -1
 UP BOUND     speed_3   1
 LO BOUND     spin_3    -1
 UP BOUND     spin_3    1
 LO BOUND     force_3   -1
 UP BOUND     force_3   1
 UP BOUND     left_touches_3  1
 UP BOUND     left_pushes_3  1
 UP BOUND     right_touches_3  1
 UP BOUND     right_pushes_3  1
 LO BOUND     position_4  -0.5
 UP BOUND     position_4  0.5
 LO BOUND     angle_4   -0.3141592653589793
 UP BOUND     angle_4   0.3141592653589793
 LO BOUND     speed_4   -1
 UP BOUND     speed_4   1
 LO BOUND     spin_4    -1
 UP BOUND     spin_4    1
 LO BOUND     force_4   -1
 UP BOUND     force_4   1
 UP BOUND     left_touches_4  1
 UP BOUND     left_pushes_4  1
 UP BOUND     right_touches_4  1
 UP BOUND     right_pushes_4  1
 LO BOUND     position_5  -0.5
 UP BOUND     position_5  0.5
 LO BOUND     angle_5   -0.3141592653589793
 UP BOUND     angle_5   0.3141592653589793
 LO BOUND     speed_5   -1
 UP BOUND     speed_5   1
 LO BOUND     spin_5    -1
 UP BOUND     spin_5    1
 LO BOUND     force_5   -1
 UP BOUND     force_5   1
 UP BOUND     left_touches_5  1
 UP BOUND     left_pushes_5  1
 UP BOUND     right_touches_5  1
 UP BOUND     right_pushes_5  1
 LO BOUND     position_6  -0.5
 UP BOUND     position_6  0.5
 LO BOUND     angle_6   -0.3141592653589793
 UP BOUND     angle_6   0.3141592653589793
 LO BOUND     speed_6   -1
 UP BOUND     speed_6   1
 LO BOUND     spin_6    -1
 UP BOUND     spin_6    1
 LO BOUND     force_6   -1
 UP BOUND     force_6   1
 UP BOUND     left_touches_6  1
 UP BOUND     left_pushes_6  1
 UP BOUND     right_touches_6  1
 UP BOUND     right_pushes_6  1
 LO BOUND     position_7  -0.5
 UP BOUND     position_7  0.5
 LO BOUND     angle_7   -0.3141592653589793
 UP BOUND     angle_7   0.3141592653589793
 LO BOUND     speed_7   -1
 UP BOUND     speed_7   1
 LO BOUND     spin_7    -1
 UP BOUND     spin_7    1
 LO BOUND     force_7   -1
 UP BOUND     force_7   1
 UP BOUND     left_touches_7  1
 UP BOUND     left_pushes_7  1
 UP BOUND     right_touches_7  1
 UP BOUND     right_pushes_7  1
 LO BOUND     position_8  -0.5
 UP BOUND     position_8  0.5
 LO BOUND     angle_8   -0.3141592653589793
 UP BOUND     angle_8   0.3141592653589793
 LO BOUND     speed_8   -1
 UP BOUND     speed_8   1
 LO BOUND     spin_8    -1
 UP BOUND     spin_8    1
 LO BOUND     force_8   -1
 UP BOUND     force_8   1
 UP BOUND     left_touches_8  1
 UP BOUND     left_pushes_8  1
 UP BOUND     right_touches_8  1
 UP BOUND     right_pushes_8  1
 LO BOUND     position_9  -0.5
 UP BOUND     position_9  0.5
 LO BOUND     angle_9   -0.3141592653589793
 UP BOUND     angle_9   0.3141592653589793
 LO BOUND     speed_9   -1
 UP BOUND     speed_9   1
 LO BOUND     spin_9    -1
 UP BOUND     spin_9    1
 LO BOUND     force_9   -1
 UP BOUND     force_9   1
 UP BOUND     left_touches_9  1
 UP BOUND     left_pushes_9  1
 UP BOUND     right_touches_9  1
 UP BOUND     right_pushes_9  1
 LO BOUND     position_10  -0.5
 UP BOUND     position_10  0.5
 LO BOUND     angle_10  -0.3141592653589793
 UP BOUND     angle_10  0.3141592653589793
 LO BOUND     speed_10  -1
 UP BOUND     speed_10  1
 LO BOUND     spin_10   -1
 UP BOUND     spin_10   1
 LO BOUND     force_10  -1
 UP BOUND     force_10  1
 UP BOUND     left_touches_10  1
 UP BOUND     left_pushes_10  1
 UP BOUND     right_touches_10  1
 UP BOUND     right_pushes_10  1
 LO BOUND     position_11  -0.5
 UP BOUND     position_11  0.5
 LO BOUND     angle_11  -0.3141592653589793
 UP BOUND     angle_11  0.3141592653589793
 LO BOUND     speed_11  -1
 UP BOUND     speed_11  1
 LO BOUND     spin_11   -1
 UP BOUND     spin_11   1
 LO BOUND     force_11  -1
 UP BOUND     force_11  1
 UP BOUND     left_touches_11  1
 UP BOUND     left_pushes_11  1
 UP BOUND     right_touches_11  1
 UP BOUND     right_pushes_11  1
 LO BOUND     position_12  -0.5
 UP BOUND     position_12  0.5
 LO BOUND     angle_12  -0.3141592653589793
 UP BOUND     angle_12  0.3141592653589793
 LO BOUND     speed_12  -1
 UP BOUND     speed_12  1
 LO BOUND     spin_12   -1
 UP BOUND     spin_12   1
 LO BOUND     force_12  -1
 UP BOUND     force_12  1
 UP BOUND     left_touches_12  1
 UP BOUND     left_pushes_12  1
 UP BOUND     right_touches_12  1
 UP BOUND     right_pushes_12  1
 LO BOUND     position_13  -0.5
 UP BOUND     position_13  0.5
 LO BOUND     angle_13  -0.3141592653589793
 UP BOUND     angle_13  0.3141592653589793
 LO BOUND     speed_13  -1
 UP BOUND     speed_13  1
 LO BOUND     spin_13   -1
 UP BOUND     spin_13   1
 LO BOUND     force_13  -1
 UP BOUND     force_13  1
 UP BOUND     left_touches_13  1
 UP BOUND     left_pushes_13  1
 UP BOUND     right_touches_13  1
 UP BOUND     right_pushes_13  1
 LO BOUND     position_14  -0.5
 UP BOUND     position_14  0.5
 LO BOUND     angle_14  -0.3141592653589793
 UP BOUND     angle_14  0.3141592653589793
 LO BOUND     speed_14  -1
 UP BOUND     speed_14  1
 LO BOUND     spin_14   -1
 UP BOUND     spin_14   1
 LO BOUND     force_14  -1
 UP BOUND     force_14  1
 UP BOUND     left_touches_14  1
 UP BOUND     left_pushes_14  1
 UP BOUND     right_touches_14  1
 UP BOUND     right_pushes_14  1
 LO BOUND     position_15  -0.5
 UP BOUND     position_15  0.5
 LO BOUND     angle_15  -0.3141592653589793
 UP BOUND     angle_15  0.3141592653589793
 LO BOUND     speed_15  -1
 UP BOUND     speed_15  1
 LO BOUND     spin_15   -1
 UP BOUND     spin_15   1
 LO BOUND     force_15  -1
 UP BOUND     force_15  1
 UP BOUND     left_touches_15  1
 UP BOUND     left_pushes_15  1
 UP BOUND     right_touches_15  1
 UP BOUND     right_pushes_15  1
 LO BOUND     position_16  -0.5
 UP BOUND     position_16  0.5
 LO BOUND     angle_16  -0.3141592653589793
 UP BOUND     angle_16  0.3141592653589793
 LO BOUND     speed_16  -1
 UP BOUND     speed_16  1
 LO BOUND     spin_16   -1
 UP BOUND     spin_16   1
 LO BOUND     force_16  -1
 UP BOUND     force_16  1
 UP BOUND     left_touches_16  1
 UP BOUND     left_pushes_16  1
 UP BOUND     right_touches_16  1
 UP BOUND     right_pushes_16  1
 LO BOUND     position_17  -0.5
 UP BOUND     position_17  0.5
 LO BOUND     angle_17  -0.3141592653589793
 UP BOUND     angle_17  0.3141592653589793
 LO BOUND     speed_17  -1
 UP BOUND     speed_17  1
 LO BOUND     spin_17   -1
 UP BOUND     spin_17   1
 LO BOUND     force_17  -1
 UP BOUND     force_17  1
 UP BOUND     left_touches_17  1
 UP BOUND     left_pushes_17  1
 UP BOUND     right_touches_17  1
 UP BOUND     right_pushes_17  1
 LO BOUND     position_18  -0.5
 UP BOUND     position_18  0.5
 LO BOUND     angle_18  -0.3141592653589793
 UP BOUND     angle_18  0.3141592653589793
 LO BOUND     speed_18  -1
 UP BOUND     speed_18  1
 LO BOUND     spin_18   -1
 UP BOUND     spin_18   1
 LO BOUND     force_18  -1
 UP BOUND     force_18  1
 UP BOUND     left_touches_18  1
 UP BOUND     left_pushes_18  1
 UP BOUND     right_touches_18  1
 UP BOUND     right_pushes_18  1
 LO BOUND     position_19  -0.5
 UP BOUND     position_19  0.5
 LO BOUND     angle_19  -0.3141592653589793
 UP BOUND     angle_19  0.3141592653589793
 LO BOUND     speed_19  -1
 UP BOUND     speed_19  1
 LO BOUND     spin_19   -1
 UP BOUND     spin_19   1
 LO BOUND     force_19  -1
 UP BOUND     force_19  1
 UP BOUND     left_touches_19  1
 UP BOUND     left_pushes_19  1
 UP BOUND     right_touches_19  1
 UP BOUND     right_pushes_19  1
 LO BOUND     position_20  -0.5
 UP BOUND     position_20  0.5
 LO BOUND     angle_20  -0.3141592653589793
 UP BOUND     angle_20  0.3141592653589793
 LO BOUND     speed_20  -1
 UP BOUND     speed_20  1
 LO BOUND     spin_20   -1
 UP BOUND     spin_20   1
QUADOBJ
    force_0   force_0   2
    position_1  position_1  2
    angle_1   angle_1   2
    speed_1   speed_1   2
    spin_1    spin_1    2
    force_1   force_1   2
    position_2  position_2  2
    angle_2   angle_2   2
    speed_2   speed_2   2
    spin_2    spin_2    2
    force_2   force_2   2
    position_3  position_3  2
    angle_3   angle_3   2
    speed_3   speed_3   2
    spin_3    spin_3    2
    force_3   force_3   2
    position_4  position_4  2
    angle_4   angle_4   2
    speed_4   speed_4   2
    spin_4    spin_4    2
    force_4   force_4   2
    position_5  position_5  2
    angle_5   angle_5   2
    speed_5   speed_5   2
    spin_5    spin_5    2
    force_5   force_5   2
    position_6  position_6  2
    angle_6   angle_6   2
    speed_6   speed_6   2
    spin_6    spin_6    2
    force_6   force_6   2
    position_7  position_7  2
    angle_7   angle_7   2
    speed_7   speed_7   2
    spin_7    spin_7    2
    force_7   force_7   2
    position_8  position_8  2
    angle_8   angle_8   2
    speed_8   speed_8   2
    spin_8    spin_8    2
    force_8   force_8   2
    position_9  position_9  2
    angle_9   angle_9   2
    speed_9   speed_9   2
    spin_9    spin_9    2
    force_9   force_9   2
    position_10  position_10  2
    angle_10  angle_10  2
    speed_10  speed_10  2
    spin_10   spin_10   2
    force_10  force_10  2
    position_11  position_11  2
    angle_11  angle_11  2
    speed_11  speed_11  2
    spin_11   spin_11   2
    force_11  force_11  2
    position_12  position_12  2
    angle_12  angle_12  2
    speed_12  speed_12  2
    spin_12   spin_12   2
    force_12  force_12  2
    position_13  position_13  2
    angle_13  angle_13  2
    speed_13  speed_13  2
    spin_13   spin_13   2
    force_13  force_13  2
    position_14  position_14  2
    angle_14  angle_14  2
    speed_14  speed_14  2
    spin_14   spin_14   2
    force_14  force_14  2
    position_15  position_15  2
    angle_15  angle_15  2
    speed_15  speed_15  2
    spin_15   spin_15   2
    force_15  force_15  2
    position_16  position_16  2
    angle_16  angle_16  2
    speed_16  speed_16  2
    spin_16   spin_16   2
    force_16  force_16  2
    position_17  position_17  2
    angle_17  angle_17  2
    speed_17  speed_17  2
    spin_17   spin_17   2
    force_17  force_17  2
    position_18  position_18  2
    angle_18  angle_18  2
    speed_18  speed_18  2
    spin_18   spin_18   2
    force_18  force_18  2
    position_19  position_19  2
    angle_19  angle_19  2
    speed_19  speed_19  2
    spin_19   spin_19   2
    force_19  force_19  2
    position_20  position_20  112.70268367863486
    position_20  angle_20  -583.7198376083633
    position_20  speed_20  135.95611926261452
    position_20  spin_20  -186.44944233922465
    angle_20  angle_20  14549.160207156607
    angle_20  speed_20  -1429.0343711533437
    angle_20  spin_20   3875.381605040264
    speed_20  speed_20  317.89569786176287
    speed_20  spin_20   -457.63935717258994
    spin_20   spin_20   1072.1708541428816
ENDATA
