from playwright.sync_api import expect

SLIDES = '[class*="st-key-slide-"]'
# The slide at the top of the screen, and how far into it the page has gone.
SHOWN = f"""() => {{
    const tops = [...document.querySelectorAll('{SLIDES}')].map(s => s.getBoundingClientRect().top);
    const index = tops.findLastIndex(top => top < 32);
    return [index, tops[index] > -2 ? 0 : Math.round(-tops[index])];
}}"""


def after(app, key):
    app.page.keyboard.press(key)
    # Scroll snapping has its say in the next frame.
    app.page.evaluate("new Promise(done => requestAnimationFrame(() => setTimeout(done)))")
    return tuple(app.page.evaluate(SHOWN))


def test_keys_turn_the_slides_one_by_one(visit, server):
    app = visit(f"{server.url}/Present")
    app.press("Projector view")
    expect(app.page.locator(".st-key-projector")).to_be_visible()
    app.page.wait_for_function("globalThis.mfaSlideKeys")
    app.ready()
    forward = ["ArrowRight", "ArrowDown", "PageDown", "Space"]
    assert [after(app, key) for key in forward] == [(1, 0), (2, 0), (3, 0), (4, 0)]
    back = ["ArrowLeft", "ArrowUp", "PageUp", "Shift+Space", "ArrowLeft"]
    assert [after(app, key) for key in back] == [(3, 0), (2, 0), (1, 0), (0, 0), (0, 0)]

    # On a low screen, no part of a slide is passed over.
    app.page.set_viewport_size({"width": 1440, "height": 500})
    app.ready()
    heights = [slide.bounding_box()["height"] for slide in app.page.locator(SLIDES).all()]
    end = after(app, "End")
    stops = [after(app, "Home")]
    while stops[-1] != end and len(stops) < 4 * len(heights):
        stops.append(after(app, "ArrowRight"))
    assert stops == sorted(set(stops))
    assert len(stops) > len(heights)
    for number, height in enumerate(heights):
        depths = [depth for slide, depth in stops if slide == number]
        assert depths[0] == 0
        assert depths[-1] + 500 > height - 41

    app.page.get_by_role("button", name="Exit").focus()
    app.page.keyboard.press("Space")
    expect(app.page.locator(".st-key-story")).to_be_visible()
    app.ready().field("sidebar-fuel_per_km").fill("12")
    for key in ("Home", "ArrowRight", "9"):
        app.page.keyboard.press(key)
    expect(app.field("sidebar-fuel_per_km")).to_have_value("192")
