#include "tests/report/scene.h"

#include <libxml/parser.h>
#include <libxml/xpath.h>

TestSuite(junit, .fini = scenes_free);

static void assert_xpath(Scene *scene, const char *expression)
{
    const char *xml = scene_output(scene, report_write_junit);
    xmlDoc *document = xmlReadDoc(BAD_CAST xml, NULL, NULL, XML_PARSE_NONET);
    cr_assert_not_null(document, "%s", xml);
    xmlXPathContext *context = xmlXPathNewContext(document);
    xmlXPathObject *value = xmlXPathEval(BAD_CAST expression, context);
    cr_assert(xmlXPathCastToBoolean(value), "%s\n%s", expression, xml);
    xmlXPathFreeObject(value);
    xmlXPathFreeContext(context);
    xmlFreeDoc(document);
}

Test(junit, failures_carry_evidence_and_doubts_are_skipped)
{
    Scene *scene = scene_new();
    scene_add_ue(scene, "a@x");
    scene_add_finding(scene, RULE_ERROR, VERDICT_INCONCLUSIVE, 10);
    scene_add_finding(scene, RULE_ERROR, VERDICT_FAIL, 11)->actual = "]]><x>&\x01";
    scene_add_finding(scene, RULE_WARNING, VERDICT_INCONCLUSIVE, 12);
    assert_xpath(scene, "//testsuite[@tests=4 and @failures=1 and @skipped=1 and @errors=0]");
    assert_xpath(scene, "contains(//testcase[@name='ue.late']/failure, ']]><x>&\\x01')");
    assert_xpath(scene, "//testcase[@name='pcscf.odd'][@classname='imscheck.p-cscf']/skipped");
    assert_xpath(scene, "not(//testcase[@name='ue.idle'])");
}

Test(junit, a_warning_fails_only_if_it_fails_the_run)
{
    for (FailOn level = FAIL_ON_ERROR; level <= FAIL_ON_WARNING; level++) {
        Scene *scene = scene_new();
        scene->policy.fail_on = level;
        scene_add_ue(scene, "a@x");
        scene_add_finding(scene, RULE_WARNING, VERDICT_FAIL, 12);
        assert_xpath(scene,
                     level == FAIL_ON_WARNING ? "//failure" : "not(//failure) and //system-out");
    }
}

Test(junit, a_blind_check_is_an_error_and_an_unmet_expectation_a_failure)
{
    Scene *scene = scene_new();
    scene->result.saw_register = false;
    scene->policy.expect_registered = true;
    assert_xpath(scene, "/testsuites[@errors=1] and contains(//error/@message, 'no REGISTER')");
    assert_xpath(scene, "//testcase[@name='expect-registered']/failure");
}
