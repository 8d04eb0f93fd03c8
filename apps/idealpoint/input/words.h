/* The words by which headings and choices are known. Each list is in order of preference. */
#ifndef APPS_IDEALPOINT_INPUT_WORDS_H
#define APPS_IDEALPOINT_INPUT_WORDS_H

#include <stdbool.h>
#include <stddef.h>

#define WORDS_MEMBER_ID                                                                            \
    " icpsr icpsrid icpsrlegis mepid memberid legislatorid legid personid peopleid voterid "       \
    "senatorid justiceid judgeid mpid deputyid bioguideid bioguide ccode countrycode "
#define WORDS_MEMBER_NAME                                                                          \
    " mepname bioname membername legislatorname justicename countryname member legislator "        \
    "senator representative deputy mep mp justice judge councillor councilor voter person "        \
    "fullname lastname surname "
/* What tells two members of one name apart. */
#define WORDS_MEMBER_SEAT                                                                          \
    " firstname party partycode partyname state stateabbrev statecode district districtcode "      \
    "constituency country ms np epg bloc group faction caucus "
#define WORDS_MEMBER_TRAIT                                                                         \
    " gender sex age born region county seniority incumbent female male cd stateicpsr "

#define WORDS_VOTE_ID                                                                              \
    " rollnumber rollcallid rollcallnumber voteid votenumber voteno rcid rollid rollcall roll "    \
    "divisionid division caseid "
#define WORDS_VOTE_NAME                                                                            \
    " votename casename title billid bill billnumber motion question resolution measure case "     \
    "item proposal issue description vote "
/* Roll numbers start again in each of these. */
#define WORDS_VOTE_PERIOD " congress chamber session legislature parliament "
#define WORDS_VOTE_TRAIT " date time datetime result outcome passed subject topic sponsor "

#define WORDS_ID " id number no nr "
#define WORDS_NAME " name names "
#define WORDS_EITHER_TRAIT " year term index yeas nays total notes "

#define WORDS_CHOICE                                                                               \
    " castcode choice position votecast cast votetext votedesc votevalue votecode decision voted " \
    "ballot option response value direction majority vote "

/* The word's place in the list, or SIZE_MAX. Letter case and any " _-./" in it do not count. */
size_t words_rank(const char *word, const char *list);
bool words_include(const char *list, const char *word);

/* 1 for a heading that describes members, -1 for one that describes votes, and otherwise 0. */
int words_side(const char *heading);

/* Whether a heading is known to stand over something other than choices. */
bool words_is_label(const char *heading);

/* The length of "V" in "V12", "vote_" in "vote_3" or "" in "7"; SIZE_MAX with no number last. */
size_t words_stem_length(const char *label);

#endif
