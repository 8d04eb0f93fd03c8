/* The words by which headings and choices are known. Each list is in order of preference. */
#ifndef APPS_IDEALPOINT_INPUT_WORDS_H
#define APPS_IDEALPOINT_INPUT_WORDS_H

#include <stdbool.h>
#include <stddef.h>

#define WORDS_MEMBER_ID                                                                            \
    " icpsr icpsrid icpsrlegis mepid memberid legislatorid legid personid peopleid voterid "       \
    "senatorid justiceid judgeid mpid deputyid mandateid bioguideid bioguide ccode countrycode "
#define WORDS_MEMBER_NAME                                                                          \
    " mepname bioname membername legislatorname justicename countryname votername member "         \
    "legislator politician "                                                                       \
    "senator representative deputy mep mp justice judge councillor councilor voter person "        \
    "fullname lastname surname "
/* What tells two members of one name apart: what a member keeps, and what may change. */
#define WORDS_MEMBER_ORIGIN " firstname givenname vorname state stateabbrev statecode country ms "
#define WORDS_MEMBER_DISTRICT " district districtcode constituency "
#define WORDS_MEMBER_PARTY                                                                         \
    " party partycode partyname epg np bloc group faction fraction fraktion partei partido "       \
    "caucus "
#define WORDS_MEMBER_SEAT WORDS_MEMBER_ORIGIN WORDS_MEMBER_DISTRICT WORDS_MEMBER_PARTY
#define WORDS_MEMBER_TRAIT                                                                         \
    " gender sex age born region county seniority incumbent female male cd stateicpsr "

#define WORDS_VOTE_ID                                                                              \
    " rollnumber rollcallid rollcallnumber voteid votenumber voteno rcid rollid rollcall roll "    \
    "divisionid division caseid pollid voteeventid votingid "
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

/* The best rank of the heading or any of its parts, such as "group" in group_code or groupCode. */
size_t words_part_rank(const char *heading, const char *list);

/* Whether a heading such as id_de_parliament names an id, and not that of a party, place or vote.
 */
bool words_may_identify_member(const char *heading);

/* 1 for a heading that describes members, -1 for one that describes votes, and otherwise 0. */
int words_side(const char *heading);

/* Whether a heading is known to stand over something other than choices. */
bool words_is_label(const char *heading);

/* The length of "V" in "V12", "vote_" in "vote_3" or "" in "7"; SIZE_MAX with no number last. */
size_t words_stem_length(const char *label);

#endif
