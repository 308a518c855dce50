// The OpenGL programs. On a software renderer every instruction runs for every pixel, so they are kept short.
#include "window/renderer.h"

#define VERSION "#version 330 core\n"

// The lights move with the camera. `hole` is a box in XY, as its centre and half its size, that is left out.
#define IN_SPACE                                                                                             \
    VERSION "uniform mat4 matrix;\n"                                                                         \
            "layout(location = 0) in vec3 position;\n"                                                       \
            "out vec2 plan;\n"                                                                               \
            "void place(vec3 at) { plan = at.xy; gl_Position = matrix * vec4(at, 1); }\n"

// Metal mirrors a studio with two strip lamps. Each scallop sweeps its reflection across them, as on a real
// part. A colour's alpha says whether to hatch it.
#define LIT                                                                                                  \
    VERSION "uniform mat3 to_view;\n"                                                                        \
            "uniform vec4 hole;\n"                                                                           \
            "uniform float metal, hatch;\n"                                                                  \
            "in vec2 plan;\n"                                                                                \
            "out vec4 pixel;\n"                                                                              \
            "bool in_hole() { return all(lessThan(abs(plan - hole.xy), hole.zw)); }\n"                       \
            "float lamp(float off) { float k = max(1 - off * off, 0); return k * k; }\n"                     \
            "void shade(vec3 normal, vec4 colour) {\n"                                                       \
            "    vec3 n = to_view * normalize(normal), mirrored = 2 * n.z * n - vec3(0, 0, 1);\n"            \
            "    float lamps = lamp(3.4 * (dot(mirrored, vec3(-0.55, 0.6, 0.58)) - 0.62)) * 0.52\n"          \
            "                + lamp(4.5 * (dot(mirrored, vec3(0.75, 0.1, 0.65)) - 0.55)) * 0.3;\n"           \
            "    float light = 0.34 + 0.14 * abs(n.z) + 0.56 * max(dot(n, vec3(-0.48, 0.62, 0.62)), 0);\n"   \
            "    light = mix(light, 0.42 * light * light + 0.08 + 0.62 * lamps, metal);\n"                   \
            "    float stripe = colour.a * step(fract((gl_FragCoord.x + gl_FragCoord.y) * hatch), 0.3);\n"   \
            "    pixel = vec4(mix(colour.rgb, vec3(0.9, 0.16, 0.2), stripe) * light + 0.12 * lamps, 1);\n"   \
            "}\n"

static const char heightfield_vertex[] = IN_SPACE "void main() { place(position); }\n";

static const char heightfield_fragment[] =
    LIT "uniform sampler2D normals, colours;\n"
        "uniform vec4 to_texture;\n"
        "void main() {\n"
        "    vec2 at = plan * to_texture.xy + to_texture.zw;\n"
        "    vec4 texel = texture(normals, at), colour = texture(colours, at);\n"
        "    if (texel.a < 0.5 || in_hole()) discard;\n"
        "    shade(texel.xyz - 128.0 / 255, colour);\n"
        "}\n";

static const char solid_vertex[] = IN_SPACE "layout(location = 1) in vec3 own_normal;\n"
                                            "layout(location = 2) in vec4 own_colour;\n"
                                            "uniform mat3 turn;\n"
                                            "out vec3 normal;\n"
                                            "out vec4 colour;\n"
                                            "void main() {\n"
                                            "    place(turn * position);\n"
                                            "    normal = turn * own_normal;\n"
                                            "    colour = own_colour;\n"
                                            "}\n";

static const char solid_fragment[] = LIT "in vec3 normal;\n"
                                         "in vec4 colour;\n"
                                         "void main() {\n"
                                         "    if (in_hole()) discard;\n"
                                         "    shade(normal, colour);\n"
                                         "}\n";

static const char lines_fragment[] = VERSION "uniform vec4 colour;\n"
                                             "out vec4 pixel;\n"
                                             "void main() { pixel = colour; }\n";

static const char flat_vertex[] =
    VERSION "uniform vec3 scales;\n"
            "layout(location = 0) in vec4 place;\n"
            "layout(location = 2) in vec4 own_colour;\n"
            "out vec2 at;\n"
            "out vec4 colour;\n"
            "void main() {\n"
            "    at = place.zw * scales.z;\n"
            "    colour = own_colour;\n"
            "    gl_Position = vec4(place.xy * scales.xy + vec2(-1, 1), 0, 1);\n"
            "}\n";

static const char flat_fragment[] =
    VERSION "uniform sampler2D atlas;\n"
            "in vec2 at;\n"
            "in vec4 colour;\n"
            "out vec4 pixel;\n"
            "void main() { pixel = vec4(colour.rgb, colour.a * texture(atlas, at).r); }\n";

GLuint program_compile(ProgramId id, char *log, int size) {
    static const char *const sources[PROGRAM_COUNT][2] = {
        [PROGRAM_HEIGHTFIELD] = {heightfield_vertex, heightfield_fragment},
        [PROGRAM_SOLID] = {solid_vertex, solid_fragment},
        [PROGRAM_LINES] = {heightfield_vertex, lines_fragment},
        [PROGRAM_FLAT] = {flat_vertex, flat_fragment}};
    GLuint program = glCreateProgram();
    GLint ok = GL_TRUE;
    for (int stage = 0; stage < 2 && ok; stage++) {
        GLuint shader = glCreateShader(stage ? GL_FRAGMENT_SHADER : GL_VERTEX_SHADER);
        glShaderSource(shader, 1, &sources[id][stage], NULL);
        glCompileShader(shader);
        glGetShaderiv(shader, GL_COMPILE_STATUS, &ok);
        glGetShaderInfoLog(shader, size, NULL, log);
        glAttachShader(program, shader);
        glDeleteShader(shader);
    }
    if (ok) {
        glLinkProgram(program);
        glGetProgramiv(program, GL_LINK_STATUS, &ok);
        glGetProgramInfoLog(program, size, NULL, log);
    }
    return ok ? program : 0;
}
